import json

from cards.filters import CardFilter
from catchup.exports import EXPORTS, Order
from catchup.models import Entry
from dispatchfallback.core.models import Agency
from outages.queries import numbered_or_latest
from tests.support.desk import at


def export(what, file_format, batch="", **only):
    outage = numbered_or_latest(None)
    order = Order(Agency.objects.get(), outage, CardFilter(only, outage), str(batch))
    return EXPORTS[what].formats[file_format](order)


def entries(batch=""):
    return json.loads(export("catchup", "json", batch))["entries"]


def commands(entry):
    return [piece["text"] for piece in entry["pieces"] if piece["is_command"]]


def state(card):
    return Entry.objects.get(card__number=card).state


def finished(desk, unit="E1", minute=0, **fields):
    """A closed card with one unit and no flag."""
    card = desk.open(at=at(f"13:{minute:02}"), **fields)
    desk.dispatch(card, unit, at=at(f"13:{minute:02}:30"))
    desk.stamp(card, unit, "arrived", at=at(f"13:{minute:02}:50"))
    desk.close(card, at=at("14:00"))
    return card


def enter(desk, number, card=None):
    card = desk.do("entry.take", desk="one", card=card)["card"]
    desk.do("entry.done", desk="one", card=card, cad_number=number)
    return card
