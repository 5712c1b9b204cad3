"""Shortcuts for building cards, entering them into CAD and reading the exports."""

import json

from cards.filters import CardFilter
from catchup.exports import EXPORTS, ExportRequest
from catchup.models import Entry
from dispatchfallback.core.models import Agency
from outages.queries import outage_by_number_or_latest
from tests.support.desk import action, at


def export(what, file_format, batch="", **only):
    outage = outage_by_number_or_latest(None)
    order = ExportRequest(Agency.objects.get(), outage, CardFilter(only, outage), str(batch))
    return EXPORTS[what].formats[file_format](order)


def entries(batch=""):
    return json.loads(export("catchup", "json", batch))["entries"]


def commands(entry):
    return [piece["text"] for piece in entry["pieces"] if piece["is_command"]]


def state(card):
    return Entry.objects.get(card__number=card).state


def finished(desk, unit="E1", minute=0, **fields):
    """Create a closed card with one unit and no flags."""
    card = desk.open(at=at(f"13:{minute:02}"), **fields)
    desk.dispatch(card, unit, at=at(f"13:{minute:02}:30"))
    desk.stamp(card, unit, "arrived", at=at(f"13:{minute:02}:50"))
    desk.close(card, at=at("14:00"))
    return card


def involve(desk, card, **fields):
    desk.send(action("involved.save", card=card) | fields)


def arrest(desk):
    """Create a closed card with a person, vehicle, tow, change of place, transport and self-assigned unit."""
    card = desk.open(at=at("13:00"), plate="4abc123", vehicle="blue Civic")
    desk.dispatch(card, "P1", at=at("13:01"))
    desk.do("unit.join", card=card, unit="P2", at=at("13:02"))
    desk.stamp(card, "P1", "arrived", at=at("13:05"))
    desk.do("unit.move", unit="P1", place="rear alley", at=at("13:07"))
    involve(desk, card, kind="person", role="Arrested", name="Pat Example", at=at("13:08"))
    involve(desk, card, kind="tow", company="Madeup Towing", at=at("13:09"))
    desk.stamp(card, "P1", "transporting", destination="County Jail", mileage="48213", at=at("13:20"))
    desk.stamp(card, "P1", "at_hospital", mileage="48219", at=at("13:35"))
    desk.close(card, "ARREST", at=at("14:00"))
    return card


def enter(desk, number, card=None):
    card = desk.do("entry.take", desk="one", card=card)["card"]
    desk.do("entry.done", desk="one", card=card, cad_number=number)
    return card
