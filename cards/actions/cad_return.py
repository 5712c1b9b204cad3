"""What CAD's return, or its failing again, means for cards and report numbers."""

from collections.abc import Iterable
from typing import Any

from cards import duty
from cards.models import Card, NextReportNumber, ReportNumber, Unit
from cards.reference import Reference
from cards.signals import cards_changed
from cards.vocabulary import natural_order
from dispatchfallback.core.journal import Subject
from outages import queries
from outages.actions.work import OutageWork
from outages.models import CallBack, Outage


def set_in_cad(work: OutageWork, cards: Iterable[Card], in_cad: bool) -> None:
    for card in cards:
        if card.in_cad != in_cad:
            card.in_cad = in_cad
            card.save(update_fields=["in_cad"])
            work.outcome.changes.append(
                {"card": card.number, "what": "in_cad", "was": not in_cad, "value": in_cad}
            )
            work.outcome.subjects |= {card.subject, Subject("in_cad", "all")}


def when_cad_fails(work: OutageWork, outage: Outage, **_: Any) -> None:
    """Calls that it was running come back to the board. It may have issued report numbers meanwhile."""
    handed = list(outage.cards.filter(closed=None, in_cad=True))
    set_in_cad(work, handed, False)
    cards_changed.send(None, work=work, numbers={card.number for card in handed})
    if queries.cad_failures(outage):
        lapse_next_number(work, outage)


def lapse_next_number(work: OutageWork, outage: Outage, **_: Any) -> None:
    if found := NextReportNumber.objects.filter(outage=outage).first():
        work.outcome.changes.append({"what": "next_report_number", "was": found.number, "value": None})
        work.outcome.subjects.add(Subject("outage", str(outage.number)))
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
