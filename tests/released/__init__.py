"""What each release offered to other programs, and the check that none of it has gone.

Each VERSION.json here is a snapshot of one release. Never edit one. After a release, add its snapshot with
`python -m tests.released COMMIT VERSION`.
"""

import json
from pathlib import Path

FOLDER = Path(__file__).parent
SNAPSHOTS = {
    file.stem: json.loads(file.read_text(encoding="utf-8")) for file in sorted(FOLDER.glob("*.json"))
}
