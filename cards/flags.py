"""What is odd about a card. A flag prompts and never blocks."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from cards.models import Assignment, Card
from cards.vocabulary import TIMES
from dispatchfallback.core.times.readings import Doubt

_DOUBTS = {
    Doubt.REPEATED: ("ambiguous_time", "is in the hour that the clocks repeated; the first was assumed"),
    Doubt.SKIPPED: ("ambiguous_time", "was given in the hour that the clocks skipped"),
    Doubt.FUTURE: ("future_time", "was in the future when it was entered"),
}


class Flag(NamedTuple):
    code: str
    text: str


def flags_of(card: Card) -> list[Flag]:
    found = [*_out_of_order(card), *_doubtful(card), *(_unfinished(card) if card.closed else ())]
    return list(dict.fromkeys(found))


def codes_of(card: Card) -> list[str]:
    return list(dict.fromkeys(flag.code for flag in flags_of(card)))


def _out_of_order(card: Card) -> Iterator[Flag]:
    if card.closed and card.closed < card.received:
        yield Flag("out_of_order", "Closed is earlier than received.")
    for unit in card.units:
        times = {"received": card.received, **unit.times, "closed": card.closed}
        for (name, time), (next_name, next_time) in pairwise((k, v) for k, v in times.items() if v):
            if next_time < time:
                text = f"{unit}: {TIMES[next_name].lower()} is earlier than {TIMES[name].lower()}."
                yield Flag("out_of_order", text)


def _doubtful(card: Card) -> Iterator[Flag]:
    owners: list[Card | Assignment] = [card, *card.units]
    for owner in owners:
        for name in (name for name in TIMES if name in owner.doubts):
            code, text = _DOUBTS[Doubt(owner.doubts[name])]
            subject = TIMES[name] if owner is card else f"{owner}: {TIMES[name].lower()}"
            yield Flag(code, f"{subject} {text}.")


def _unfinished(card: Card) -> Iterator[Flag]:
    """A backing unit is often cancelled on the way, and "en route" often goes unsaid: neither is a gap."""
    units = card.units
    if units and not any(unit.arrived for unit in units):
        yield Flag("missing_time", "No unit has an arrived time.")
    for unit in units:
        needed = ["dispatched", "cleared"]
        if unit.transporting or unit.at_hospital:
            needed += ["arrived", "transporting"]
        for stamp in needed:
            if unit.times[stamp] is None:
                yield Flag("missing_time", f"{unit} has no {TIMES[stamp].lower()} time.")
    if not card.disposition:
        yield Flag("no_disposition", "Closed with no disposition.")
