"""Restores a backup into an empty database.

Each restore starts a new epoch, a random value that tells browsers and API clients that the journal may have
lost its latest entries.
"""

import secrets

from django.apps import apps
from django.db import DEFAULT_DB_ALIAS

from dispatchfallback.core import hooks, journal
from dispatchfallback.core.actions import COMMAND_LINE, Action, Conflict, Outcome, record
from dispatchfallback.core.backups import copying
from dispatchfallback.core.changes import Change
from dispatchfallback.core.live.feeds import REDRAW
from dispatchfallback.core.models import Agency
from dispatchfallback.core.models.agency import random_text

# Only consonants are used, so that a random card prefix cannot spell a word.
LETTERS = "BCDFGHJKLMNPQRSTVWXZ"


def require_empty_database() -> None:
    if agency := Agency.if_set_up():
        advice = "To restore, point DISPATCHFALLBACK_DATA_DIR or DATABASE_URL at an empty database."
        raise Conflict({"path": [f"This database is already set up for {agency.name}. {advice}"]})


def restore(source: str) -> Agency:
    """Restore from the database with the alias `source`. If any step fails, nothing is restored."""
    with journal.writing():
        require_empty_database()
        copying.copy_rows(apps, source, DEFAULT_DB_ALIAS)
        copying.skip_ids(apps, DEFAULT_DB_ALIAS)
        record(Action(type="restore", actor=COMMAND_LINE), _begin_epoch)
    return Agency.current()


def _begin_epoch(action: Action) -> Outcome:
    """Give the agency a new epoch and a new card prefix.

    The prefix is random because one backup can be restored twice. The two copies know nothing about each
    other, and must not issue the same card numbers.
    """
    agency = Agency.current()
    was = {"epoch": agency.epoch, "site_prefix": agency.site_prefix}
    while agency.site_prefix == was["site_prefix"]:
        agency.site_prefix = agency.site_prefix[0] + "".join(secrets.choice(LETTERS) for _ in range(3))
    agency.epoch = random_text()
    agency.save()
    for after_restore in hooks.after_restore.values():
        after_restore(agency)
    changes = [Change(what=name, was=value, value=getattr(agency, name)) for name, value in was.items()]
    return Outcome(changes=changes, subjects={REDRAW})
