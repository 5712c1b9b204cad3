import argparse
import os
import platform
import sys
import tempfile
from pathlib import Path

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

import pytest  # noqa: E402

from tests.bench.measures import PARTS  # noqa: E402
from tests.bench.seeds import Seeds  # noqa: E402

parser = argparse.ArgumentParser("scripts/bench")
parser.add_argument("parts", nargs="*", help=f"default: all of {', '.join(PARTS)}")
parser.add_argument(
    "--keep", type=Path, metavar="FOLDER", help="keep the made-up data here, for the next run"
)
options = parser.parse_args()
if unknown := set(options.parts) - set(PARTS):
    parser.error(f"there is no part called {', '.join(unknown)}")

print(
    f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n"
)
print("| Measure | Target | Measured | Met |\n|---|---|---|---|")
with tempfile.TemporaryDirectory() as scratch:
    seeds = Seeds(options.keep or Path(scratch, "seeds"), Path(scratch))
    for name in options.parts or PARTS:
        try:
            for measure, target, measured, is_met in PARTS[name](seeds):
                print(f"| {measure} | {target} | {measured} | {'yes' if is_met else 'NO'} |", flush=True)
        except pytest.skip.Exception as reason:
            print(f"The rest of “{name}” was not run: {reason}", file=sys.stderr)
