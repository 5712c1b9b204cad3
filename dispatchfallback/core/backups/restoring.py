"""Filling an empty database from a backup, and beginning its new epoch."""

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

# Consonants, so that no prefix is a word.
LETTERS = "BCDFGHJKLMNPQRSTVWXZ"


def demand_empty() -> None:
    if agency := Agency.if_set_up():
        advice = "Restore into an empty one: set DISPATCHFALLBACK_DATA_DIR, or DATABASE_URL, to a new place."
        raise Conflict({"path": [f"This database holds {agency.name} already. {advice}"]})


def restore(source: str) -> Agency:
    """All of it, or nothing."""
    with journal.writing():
        demand_empty()
        copying.copy_rows(apps, source, DEFAULT_DB_ALIAS)
        copying.skip_ids(apps, DEFAULT_DB_ALIAS)
        record(Action(type="restore", actor=COMMAND_LINE), _begin_epoch)
    return Agency.current()


def _begin_epoch(action: Action) -> Outcome:
    """The prefix is random, because one backup can be restored twice, and neither copy knows of the other."""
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
