"""What CAD's return, or its failing again, means for cards and report numbers."""

from collections.abc import Iterable
from typing import Unpack

from cards import duty, hooks, subjects
from cards.changes import CardChange, Extras, What
from cards.models import Card, NextReportNumber, ReportNumber, Unit
from cards.reference import Reference
from cards.vocabulary import natural_order
from dispatchfallback.core.changes import Change
from outages import checklist, queries
from outages import subjects as outage_subjects
from outages.actions.work import OutageWork
from outages.models import CallBack, Outage


def is_back_on_cad(outage: Outage) -> bool:
    """Whether CAD's return has been announced. Until then the room works every open call from the board."""
    failures = queries.cad_failures(outage)
    if not failures or not all(each.restored for each in failures):
        return False
    # What was announced before CAD last failed, under whichever procedure, does not count.
    changes = {each: [change.pk for change in each.history.all()] for each in failures}
    declared = max(min(pks) for pks in changes.values())
    desk = checklist.Desk()
    return any(
        line.is_final for each in failures if max(changes[each]) > declared for line in desk.lines(each)
    )


def set_in_cad(work: OutageWork, cards: Iterable[Card], in_cad: bool) -> None:
    for card in cards:
        _set(work, card, What.IN_CAD, in_cad, stays_on_board=True)
        _set(work, card, What.OFF_BOARD, in_cad and is_back_on_cad(card.outage))


def update_calls_in_cad(work: OutageWork, outage: Outage) -> None:
    """Calls that CAD has leave the board when its return is announced, and return if that is undone."""
    is_back = is_back_on_cad(outage)
    for card in outage.cards.filter(closed=None, in_cad=True):
        _set(work, card, What.OFF_BOARD, is_back)


def _set(work: OutageWork, card: Card, name: str, value: bool, **more: Unpack[Extras]) -> None:
    if getattr(card, name) != value:
        setattr(card, name, value)
        card.save(update_fields=[name])
        change: CardChange = {"card": card.number, "what": name, "was": not value, "value": value, **more}
        work.outcome.changes.append(change)
        units = {subjects.UNIT(turn.call_sign) for turn in card.units_on_it if turn.unit}
        work.outcome.subjects |= {card.subject, subjects.CALLS_IN_CAD(), *units}


def take_calls_back_from_cad(work: OutageWork, outage: Outage) -> None:
    """Calls that it was running come back to the board. It may have issued report numbers meanwhile."""
    handed = list(outage.cards.filter(closed=None, in_cad=True))
    set_in_cad(work, handed, False)
    for on_change in hooks.cards_changed.values():
        on_change(work, {card.number for card in handed})
    if queries.cad_failures(outage):
        forget_next_report_number(work, outage)


def forget_next_report_number(work: OutageWork, outage: Outage) -> None:
    if found := NextReportNumber.objects.filter(outage=outage).first():
        work.outcome.changes.append(Change(what=What.NEXT_REPORT_NUMBER, was=found.number, value=None))
        work.outcome.subjects.add(outage_subjects.OUTAGE(outage.number))
        found.delete()


def came_on_duty(outage: Outage) -> str:
    """Units that CAD cannot know of, or not with this crew, and staff who were called in."""
    reference = Reference()
    standings = duty.standings(outage.number, reference)
    names = []
    for unit in sorted(outage.units.all(), key=lambda each: natural_order(each.call_sign)):
        listed, crew = reference.roster.get(unit.call_sign), unit.details.get("crew")
        is_new = unit.duty == Unit.Duty.ON and not (listed and listed.on_duty)
        if (is_new or crew) and standings[unit.call_sign].duty != Unit.Duty.OFF:
            names.append(f"{unit} ({crew})" if crew else str(unit))
    names += outage.call_backs.filter(state=CallBack.State.ARRIVED).values_list("name", flat=True)
    return ", ".join(names) or "nobody"


def last_report_number(outage: Outage) -> str:
    issued = ReportNumber.objects.filter(card__outage=outage).order_by("pk")
    own, reserved = issued.filter(reserved=False).last(), issued.filter(reserved=True).last()
    named = [str(own) if own else "", f"{reserved} of the reserved block" if reserved else ""]
    return ", and ".join(filter(None, named)) or "none"
