"""Sends actions as a dispatcher would, in the test's own process and without a server."""

import io
import uuid
from contextlib import contextmanager

import pytest
from django.core.management import call_command
from django.db import transaction

from cards import formats, queries
from cards.reference import Reference
from dispatchfallback.core.actions import COMMAND_LINE, perform
from dispatchfallback.core.lists.kinds import LISTS, Change
from dispatchfallback.core.models import User

ZONE = "America/Los_Angeles"
PASSWORD = "made-up pass phrase"


def at(time):
    """Return an ISO 8601 time on the day on which the `desk` fixture stops the clock."""
    return f"2026-03-02T{time}{':00' if len(time) == 5 else ''}-08:00"


def action(kind, /, **fields):
    """Return the payload of an action, with a new id."""
    return {"id": str(uuid.uuid4()), "type": kind, **fields}


def create_user(role, username=None):
    """Create a user who has one role."""
    user = User(username=username or role, roles=[role])
    user.set_password(PASSWORD)
    user.save()
    return user


class ActionShortcuts:
    """Shortcuts for the most common actions. A subclass provides `send` and `card`."""

    def do(self, kind, /, **fields):
        return self.send(action(kind, **fields))

    def open(self, location="12 Alder St", **fields):
        return self.do("card.open", location=location, **fields)["card"]

    def dispatch(self, card, unit, **fields):
        return self.do("unit.dispatch", card=card, unit=unit, **fields)

    def stamp(self, card, unit, stamp, **fields):
        return self.do("unit.stamp", card=card, unit=unit, stamp=stamp, **fields)

    def close(self, card, disposition="REPORT", **fields):
        return self.do("card.close", card=card, disposition=disposition, **fields)

    def times(self, card, stamp):
        return [unit[stamp] for unit in self.card(card)["units"]]


class Desk(ActionShortcuts):
    def __init__(self, user):
        self.user = user

    def send(self, payload):
        return perform(payload, user=self.user, position="Desk 1")

    def card(self, number):
        return formats.as_json(queries.find(number), Reference())

    def cards(self):
        return [formats.as_json(card, Reference()) for card in queries.whole_cards()]

    @contextmanager
    def rolled_back(self):
        """Roll back everything that is done inside the `with` block."""
        with transaction.atomic():
            yield
            transaction.set_rollback(True)

    def refused(self, error, kind, /, **fields):
        """Check that an action raises `error`, and return the exception."""
        with pytest.raises(error) as caught:
            self.do(kind, **fields)
        return caught.value


def command(*arguments):
    """Run a management command in this process, and return its standard output and error together."""
    output = io.StringIO()
    call_command(*map(str, arguments), stdout=output, stderr=output)
    return output.getvalue()


def add_list_rows(name, *rows):
    """Add rows to one of the agency's lists."""
    kind = LISTS[name]
    kind.save([Change(kind.key_of(row), None, kind.blank() | row) for row in rows], COMMAND_LINE)
