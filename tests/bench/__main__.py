import argparse
import os
import platform
import sys
import tempfile
from functools import partial
from pathlib import Path

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

import pytest  # noqa: E402

from tests.bench import measures, released  # noqa: E402
from tests.bench.seeds import Seeds  # noqa: E402

PARTS = measures.PARTS | {"released": released.released}

parser = argparse.ArgumentParser("scripts/bench")
parser.add_argument("parts", nargs="*", help=f"default: all of {', '.join(PARTS)}")
parser.add_argument(
    "--keep", type=Path, metavar="FOLDER", help="keep the made-up data here, for the next run"
)
parser.add_argument("--cards", type=int, default=20_000, help="released: how many cards, a multiple of 200")
parser.add_argument("--only", action="append", choices=released.COMMANDS, help="released: just this command")
parser.add_argument("--way", action="append", choices=released.WAYS, help="released: just these cards")
options = parser.parse_args()
if options.cards < 200 or options.cards % 200:
    parser.error("--cards must be a multiple of 200")
PARTS["released"] = partial(released.released, count=options.cards, only=options.only, ways=options.way)
if unknown := set(options.parts) - set(PARTS):
    parser.error(f"there is no part called {', '.join(unknown)}")

print(
    f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n"
)
print("| Measure | Target | Measured | Met |\n|---|---|---|---|")
with tempfile.TemporaryDirectory() as scratch:
    seeds = Seeds(options.keep.resolve() if options.keep else Path(scratch, "seeds"), Path(scratch))
    for name in options.parts or PARTS:
        try:
            for measure, target, measured, is_met in PARTS[name](seeds):
                print(f"| {measure} | {target} | {measured} | {'yes' if is_met else 'NO'} |", flush=True)
        except pytest.skip.Exception as reason:
            print(f"The rest of “{name}” was not run: {reason}", file=sys.stderr)
