"""Starts a backup every few minutes while data is changing, and shows an alert when backups fail."""

import subprocess
import sys
import time
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path

from django.conf import settings

import dispatchfallback
from dispatchfallback.core import clock, journal, subjects
from dispatchfallback.core.actions import SERVER, Action, Outcome, record
from dispatchfallback.core.backups import files
from dispatchfallback.core.changes import Change
from dispatchfallback.core.live.feeds import Audience, Names, Part, needs_drawing, rendered
from dispatchfallback.core.models import Milestone

LATEST, SCHEDULED = "backup", "automatic backup"
SUBJECT = subjects.BACKUP("automatic")
TIMEOUT_SECONDS = 1800


class Schedule:
    """Runs each backup in a separate process, so that it cannot slow the board."""

    def __init__(self) -> None:
        self._last_checked = time.monotonic()
        self._running: subprocess.Popen[bytes] | None = None
        self._head = 0

    def back_up_when_due(self) -> None:
        """Check on the backup that is running, or start one if it is due. This is a periodic task."""
        waited = time.monotonic() - self._last_checked
        if self._running:
            if waited > TIMEOUT_SECONDS:
                self._running.kill()
            if self._running.poll() is not None:
                running, self._running = self._running, None
                _record_result(_failure_of(running), self._head)
        elif waited >= settings.BACKUP_SECONDS:
            self._last_checked, self._head = time.monotonic(), journal.head()
            if _claim(self._head):
                self._running = _start()


def _start() -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-m", "dispatchfallback", "backup", "--automatic"],
        cwd=Path(dispatchfallback.__file__).parent.parent,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
    )


def _failure_of(process: subprocess.Popen[bytes]) -> str:
    """Wait for a backup's process to end, and return why it failed, or "" if it did not."""
    try:
        lines = process.communicate(timeout=TIMEOUT_SECONDS)[1].decode(errors="replace").splitlines()
    except subprocess.TimeoutExpired:
        process.kill()
        process.communicate()
        lines = []
    if not process.returncode:
        return ""
    return lines[-1].removeprefix("CommandError: ") if lines else "The backup was stopped."


def back_up_now() -> None:
    """Make an automatic backup and wait for it. Raise a `Refusal` with the cause if it fails.

    It is made exactly as a scheduled one is, so its result shows whether those will work.
    """
    with journal.writing():
        head = journal.head()
        Milestone.objects.update_or_create(name=SCHEDULED, defaults={"at": clock.now()})
    cause = _failure_of(_start())
    _record_result(cause, head)
    if cause:
        raise files.path_error(cause)


def _claim(head: int) -> bool:
    """Return whether this process should make the backup.

    It should not if the journal has not grown since the last backup, or if another server process has just
    started one.
    """
    with journal.writing():
        last = Milestone.objects.filter(name=SCHEDULED).first()
        recently = clock.now() - timedelta(seconds=settings.BACKUP_SECONDS / 2)
        if last and (last.note == str(head) or last.at > recently):
            return False
        Milestone.objects.update_or_create(name=SCHEDULED, defaults={"at": clock.now()})
        return True


def _record_result(failure: str, head: int) -> None:
    """Save the result of a backup. Add a journal entry only when backups start or stop failing."""

    def apply(action: Action) -> Outcome:
        return Outcome(changes=[Change(what="failure", was=None, value=failure)], subjects={SUBJECT})

    with journal.writing():
        last = Milestone.objects.get(name=SCHEDULED)
        if last.is_good != (not failure):
            record(Action(type="backup.fail" if failure else "backup.resume", actor=SERVER), apply)
        last.is_good, last.note = not failure, failure[:500] or str(head)
        last.save()


def failure() -> Milestone | None:
    """Return the record of the last automatic backup if it failed, or else None."""
    return Milestone.objects.filter(name=SCHEDULED, is_good=False).first()


def alert(audience: Audience, names: Names) -> Iterator[Part]:
    """The live feed's source for the alert that tells watch commanders that backups are failing."""
    if audience.commands and needs_drawing(names, subjects.BACKUP):
        yield rendered("core/backup_alert.html", "backup-alert", "alerts", "7", failure=failure())
