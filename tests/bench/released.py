"""Times whole commands in the released commit and in this working tree, on the same data, in one run.

To compare another command, add it to `COMMANDS`.
"""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

from tests.bench.seeds import sample_file
from tests.support.site import ROOT, Site

COMMIT = "42146cd"
WAYS = ("worked", "loaded")


class Command(NamedTuple):
    title: str
    arguments: tuple[str, ...]
    released_arguments: tuple[str, ...] = ()
    """What to compare it with, if the release did not have this command."""


COMMANDS = {
    "after-action": Command("After-action report", ("export", "after-action", "--format", "pdf")),
    "radio-log": Command("Radio log as a PDF", ("export", "radio-log", "--format", "pdf")),
    "radio-log-csv": Command(
        "Radio log as CSV, against the release's PDF,",
        ("export", "radio-log", "--format", "csv"),
        ("export", "radio-log", "--format", "pdf"),
    ),
}


class Took(NamedTuple):
    cpu: float
    elapsed: float

    def __str__(self):
        return f"{self.cpu:.1f} s ({self.elapsed:.1f} s elapsed)"


def check_out(folder):
    archive = folder.with_suffix(".zip")
    subprocess.run(["git", "archive", "--output", archive, COMMIT], cwd=ROOT, check=True)
    shutil.unpack_archive(archive, folder)
    return folder


def _site(folder, code):
    return Site(folder, (sys.executable, code / "manage.py"), PYTHONPATH=str(code))


def _run(site, *arguments, **options):
    """Run a command to its end, with no time limit. CPU time leaves out what other programs took."""
    before, began = os.times(), time.perf_counter()
    process = site.start(*arguments, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, **options)
    errors = process.communicate()[1].decode()
    assert process.returncode == 0, errors
    after, elapsed = os.times(), time.perf_counter() - began
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    # Windows does not report the CPU time of a child process.
    return Took(cpu or elapsed, elapsed)


def _stored_by_the_release(seeds, code, count, way):
    """Return a data folder that the release has filled with cards that were `worked` or `loaded`."""
    folder = seeds.folder / f"{COMMIT}-{count}-{way}"
    if not folder.exists():
        print(f"Making {count:,} {way} cards with commit {COMMIT}", file=sys.stderr)
        site, sample = _site(seeds.new_folder(), code), seeds.scratch / "sample.csv"
        sample.write_text(sample_file())
        _run(site, program=(sys.executable, "-m", "tests.support.seed"), cwd=code)
        files = [sample] if way == "loaded" else []
        _run(site, count, *files, program=(sys.executable, Path(__file__).with_name("old_outage.py")))
        _run(site, "verify")
        shutil.move(site.folder, folder)
    return folder


def released(seeds, count=20_000, only=(), ways=()):
    code = check_out(seeds.new_folder())
    for way in ways or WAYS:
        folder = _stored_by_the_release(seeds, code, count, way)
        old, new = (_site(shutil.copytree(folder, seeds.new_folder()), each) for each in (code, ROOT))
        # The first command upgrades the database and compiles the code, so it is not timed.
        for site in (old, new):
            _run(site, "export", "units", "--format", "csv")
        before = {}
        for command in (COMMANDS[name] for name in only or COMMANDS):
            arguments = command.released_arguments or command.arguments
            if arguments not in before:
                before[arguments] = _run(old, *arguments)
            then, now = before[arguments], _run(new, *command.arguments)
            yield (
                f"{command.title} of {count:,} {way} cards, in CPU time",
                "A third of release 0.1",
                f"{now} against {then}, {now.cpu / then.cpu:.2f}×",
                now.cpu < then.cpu / 3,
            )
