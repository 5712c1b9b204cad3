from argparse import ArgumentParser

from tests.released import FOLDER, snapshots

parser = ArgumentParser(prog="python -m tests.released", description="Record what a release offers.")
parser.add_argument("commit", help="the released commit or its tag")
parser.add_argument("version", help="such as 0.2")
arguments = parser.parse_args()
file = FOLDER / f"{arguments.version}.json"
file.write_text(snapshots.as_text(snapshots.take(arguments.commit)), encoding="utf-8", newline="\n")
print(f"Wrote {file}.")
