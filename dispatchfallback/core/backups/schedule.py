"""Has a backup taken every few minutes while anything is changing, and says so when that fails."""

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
from dispatchfallback.core.changes import Change
from dispatchfallback.core.live.feeds import Audience, Names, Part, needs_drawing, rendered
from dispatchfallback.core.models import Milestone

LATEST, SCHEDULED = "backup", "automatic backup"
SUBJECT = subjects.BACKUP("automatic")
LONGEST_SECONDS = 1800


class Schedule:
    """The work is done in another process, so that it cannot slow the board."""

    def __init__(self) -> None:
        self._looked = time.monotonic()
        self._running: subprocess.Popen[bytes] | None = None
        self._head = 0

    def back_up_when_due(self) -> None:
        waited = time.monotonic() - self._looked
        if self._running:
            if waited > LONGEST_SECONDS:
                self._running.kill()
            if self._running.poll() is not None:
                running, self._running = self._running, None
                lines = running.communicate()[1].decode(errors="replace").splitlines() or ["It was stopped."]
                _conclude(lines[-1].removeprefix("CommandError: ") if running.returncode else "", self._head)
        elif waited >= settings.BACKUP_SECONDS:
            self._looked, self._head = time.monotonic(), journal.head()
            if _claim(self._head):
                self._running = subprocess.Popen(
                    [sys.executable, "-m", "dispatchfallback", "backup", "--automatic"],
                    cwd=Path(dispatchfallback.__file__).parent.parent,
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.PIPE,
                )


def _claim(head: int) -> bool:
    """Of several processes, one does it."""
    with journal.writing():
        last = Milestone.objects.filter(name=SCHEDULED).first()
        recently = clock.now() - timedelta(seconds=settings.BACKUP_SECONDS / 2)
        if last and (last.note == str(head) or last.at > recently):
            return False
        Milestone.objects.update_or_create(name=SCHEDULED, defaults={"at": clock.now()})
        return True


def _conclude(failure: str, head: int) -> None:
    def apply(action: Action) -> Outcome:
        return Outcome(changes=[Change(what="failure", was=None, value=failure)], subjects={SUBJECT})

    with journal.writing():
        last = Milestone.objects.get(name=SCHEDULED)
        if last.is_good != (not failure):
            record(Action(type="backup.fail" if failure else "backup.resume", actor=SERVER), apply)
        last.is_good, last.note = not failure, failure[:500] or str(head)
        last.save()


def failure() -> Milestone | None:
    return Milestone.objects.filter(name=SCHEDULED, is_good=False).first()


def alert(audience: Audience, names: Names) -> Iterator[Part]:
    if audience.commands and needs_drawing(names, subjects.BACKUP):
        yield rendered("core/backup_alert.html", "backup-alert", "alerts", "7", failure=failure())
