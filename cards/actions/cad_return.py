"""Updates cards and report numbers when CAD comes back or fails again."""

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
    """Whether CAD's return has been announced. Until then, every open call is worked from the board."""
    failures = queries.cad_failures(outage)
    if not failures or not all(failure.restored for failure in failures):
        return False
    # An announcement counts only if it came after CAD's latest failure was declared, under any procedure.
    change_ids = {failure: [change.pk for change in failure.history.all()] for failure in failures}
    last_declaration_id = max(min(pks) for pks in change_ids.values())
    desk = checklist.ChecklistBuilder()
    return any(
        line.is_final
        for failure in failures
        if max(change_ids[failure]) > last_declaration_id
        for line in desk.lines(failure)
    )


def describe_calls_not_in_cad(outage: Outage) -> str:
    numbers = list(
        outage.cards.filter(closed=None, in_cad=False).order_by("pk").values_list("number", flat=True)
    )
    if not numbers:
        return ""
    count = "1 open call is" if len(numbers) == 1 else f"{len(numbers)} open calls are"
    named = ", ".join(numbers[:5]) + (" and others" if len(numbers) > 5 else "")
    return (
        f"{count} not in CAD yet: {named}. An open call stays on this board until it is entered under "
        "Catch-up, so anyone who watches only CAD will not see it. Announce that CAD is back anyway?"
    )


def set_in_cad(work: OutageWork, cards: Iterable[Card], in_cad: bool) -> None:
    for card in cards:
        _set_flag(work, card, What.IN_CAD, in_cad, stays_on_board=True)
        _set_flag(work, card, What.OFF_BOARD, in_cad and is_back_on_cad(card.outage))


def update_calls_in_cad(work: OutageWork, outage: Outage) -> None:
    """Take calls that are in CAD off the board once its return is announced.

    If the announcement is undone, the calls come back.
    """
    is_back = is_back_on_cad(outage)
    for card in outage.cards.filter(closed=None, in_cad=True):
        _set_flag(work, card, What.OFF_BOARD, is_back)


def _set_flag(work: OutageWork, card: Card, name: str, value: bool, **more: Unpack[Extras]) -> None:
    if getattr(card, name) != value:
        setattr(card, name, value)
        card.save(update_fields=[name])
        change: CardChange = {"card": card.number, "what": name, "was": not value, "value": value, **more}
        work.outcome.changes.append(change)
        units = {
            subjects.UNIT(assignment.call_sign) for assignment in card.active_assignments if assignment.unit
        }
        work.outcome.subjects |= {card.subject, subjects.CALLS_IN_CAD(), *units}


def take_calls_back_from_cad(work: OutageWork, outage: Outage) -> None:
    """Return CAD's open calls to the board when it fails again.

    The next report number is discarded, because CAD may have issued numbers while it was up.
    """
    cards_in_cad = list(outage.cards.filter(closed=None, in_cad=True))
    set_in_cad(work, cards_in_cad, False)
    for on_change in hooks.cards_changed.values():
        on_change(work, {card.number for card in cards_in_cad})
    if queries.cad_failures(outage):
        forget_next_report_number(work, outage)


def forget_next_report_number(work: OutageWork, outage: Outage) -> None:
    if next_number := NextReportNumber.objects.filter(outage=outage).first():
        work.outcome.changes.append(Change(what=What.NEXT_REPORT_NUMBER, was=next_number.number, value=None))
        work.outcome.subjects.add(outage_subjects.OUTAGE(outage.number))
        next_number.delete()


def came_on_duty(outage: Outage) -> str:
    """List the units and crews that CAD does not know about, and the staff who were called in."""
    reference = Reference()
    standings = duty.board_units(outage.number, reference)
    names = []
    for unit in sorted(outage.units.all(), key=lambda each: natural_order(each.call_sign)):
        listed, crew = reference.roster.get(unit.call_sign), unit.details.get("crew")
        is_new = unit.duty == Unit.Duty.ON and not (listed and listed.on_duty)
        if (is_new or crew) and standings[unit.call_sign].duty != Unit.Duty.OFF:
            names.append(f"{unit} ({crew})" if crew else str(unit))
    names += outage.call_backs.filter(state=CallBack.State.ARRIVED).values_list("name", flat=True)
    return ", ".join(names) or "nobody"


def last_report_number(outage: Outage) -> str:
    """Describe the last report number issued from CAD's series, and the last from the reserved block."""
    issued = ReportNumber.objects.filter(card__outage=outage).order_by("pk")
    from_cad, reserved = issued.filter(reserved=False).last(), issued.filter(reserved=True).last()
    parts = [str(from_cad) if from_cad else "", f"{reserved} from the reserved block" if reserved else ""]
    return ", and ".join(filter(None, parts)) or "none"
