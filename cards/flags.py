"""Finds what looks wrong on a card. A flag asks for a second look, and never blocks an action.

The flags' texts are stored in catch-up entries and appear in exports, so they must not be reworded.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from cards.models import Assignment, Card
from cards.reference import Reference
from cards.statuses import TIMES
from cards.vocabulary import CANCELED, EMERGENCY_TYPE
from dispatchfallback.core.times.readings import TimeFlag

_TIME_FLAGS = {
    TimeFlag.REPEATED: ("ambiguous_time", "is in the hour that the clocks repeated; the first was assumed"),
    TimeFlag.SKIPPED: ("ambiguous_time", "was given in the hour that the clocks skipped"),
    TimeFlag.FUTURE: ("future_time", "was in the future when it was entered"),
    TimeFlag.UNKNOWN: ("missing_time", "is only when it was copied from CAD's screen; CAD has the true time"),
    TimeFlag.STACKED: (
        "stacked",
        "on a screen that was cut off; it was on another call too, so it was stacked",
    ),
    TimeFlag.UNREAD: ("ambiguous_time", "is only when it was typed, since the time given could not be read"),
}
_ON_SCENE_OR_LATER = ("arrived", "transporting", "at_hospital")


class Flag(NamedTuple):
    code: str
    text: str


def flags_of(card: Card, reference: Reference) -> list[Flag]:
    flags = [*_out_of_order(card), *_uncertain_times(card), *(_unfinished(card) if card.closed else ())]
    return list(dict.fromkeys([*flags, *_unknown(card, reference)]))


def by_kind(flags: list[Flag]) -> list[str]:
    """Returns one line for each kind of flag, however many units it applies to."""
    kinds: dict[str, list[str]] = {}
    for flag in flags:
        kinds.setdefault(flag.code, []).append(flag.text)
    return [
        texts[0] if len(texts) == 1 else f"{texts[0]} And {len(texts) - 1} more like it."
        for texts in kinds.values()
    ]


def _unknown(card: Card, reference: Reference) -> Iterator[Flag]:
    # A unit emergency's call type is set automatically. It is flagged only once the card is closed, when CAD
    # needs one of its own types.
    is_chosen = card.call_type and (card.closed or card.call_type != EMERGENCY_TYPE)
    if is_chosen and reference.call_types and not reference.call_type(card.call_type):
        yield Flag("unknown_call_type", f"{card.call_type} is not in the agency's call types.")
    for assignment in card.units:
        if assignment.unit and reference.roster and assignment.call_sign not in reference.roster:
            yield Flag("unknown_unit", f"{assignment} is not in the agency's units.")


def _out_of_order(card: Card) -> Iterator[Flag]:
    if card.closed and card.closed < card.received:
        yield Flag("out_of_order", "Closed is earlier than received.")
    for unit in card.units:
        times = {"received": card.received, **unit.times, "closed": card.closed}
        for (name, time), (next_name, next_time) in pairwise((k, v) for k, v in times.items() if v):
            if next_time < time:
                text = f"{unit}: {TIMES[next_name].lower()} is earlier than {TIMES[name].lower()}."
                yield Flag("out_of_order", text)


def _uncertain_times(card: Card) -> Iterator[Flag]:
    owners: list[Card | Assignment] = [card, *card.units]
    for owner in owners:
        for name in (name for name in TIMES if name in owner.doubts):
            code, text = _TIME_FLAGS[TimeFlag(owner.doubts[name])]
            subject = TIMES[name] if owner is card else f"{owner}: {TIMES[name].lower()}"
            yield Flag(code, f"{subject} {text}.")


def _unfinished(card: Card) -> Iterator[Flag]:
    """Flags what a closed card is missing.

    A backup unit is often canceled on the way, and units often do not report en route, so neither is flagged.
    """
    units = card.units
    is_called_off = card.disposition == CANCELED
    if (
        units
        and not is_called_off
        and not any(unit.arrived or unit.found_as in _ON_SCENE_OR_LATER for unit in units)
    ):
        yield Flag("missing_time", "No unit has an arrived time.")
    for unit in units:
        needed = ["cleared"] if unit.is_self_assigned else ["dispatched", "cleared"]
        if unit.transporting or unit.at_hospital:
            needed += ["arrived", "transporting"]
        for stamp in needed:
            # Times from before the card was opened are in CAD, or never existed.
            is_before_card = unit.found_as in TIMES and list(TIMES).index(stamp) <= list(TIMES).index(
                unit.found_as
            )
            if unit.times[stamp] is None and not is_before_card:
                yield Flag("missing_time", f"{unit} has no {TIMES[stamp].lower()} time.")
    if not card.disposition and not card.attached_to_id:
        yield Flag("no_disposition", "Closed with no disposition.")
