"""What users of each released version have stored, made up, for every later version to open.

Never change a folder here. For a release that stores anything new, add one: `python -m tests.stored NAME`.
"""

from pathlib import Path

VERSIONS = sorted(path.parent for path in Path(__file__).parent.glob("*/expected.json"))
