"""The printed board, with everything needed to keep dispatching from a parking lot."""

from collections.abc import Iterator
from datetime import datetime

from django.db.models import Q

from cards import duty, formats, involved, queries
from cards.models import Assignment, Bolo, Card, NextReportNumber, Relay
from cards.radio.missing import Missing
from cards.reference import Reference
from cards.statuses import SPOKEN_STAMPS, STATUSES
from cards.vocabulary import at_place, natural_order
from dispatchfallback.core import clock
from dispatchfallback.core.fonts import NO_BREAK
from dispatchfallback.core.models import Agency
from dispatchfallback.core.printing import Sheets
from outages.models import Outage
from outages.queries import failures_in_effect

MAX_UNBROKEN = 28
CALL_COLUMNS = (("Card", 1.1), ("Call", 3.9), ("Units", 2.45), ("Updates (write in)", 1.75))
UNIT_COLUMNS = (
    ("Unit", 1.1),
    ("Status", 2.2),
    ("Location", 2),
    ("Details", 1.7),
    ("Updates (write in)", 1.5),
)


def pdf_file(agency: Agency, outage: Outage | None) -> bytes:
    sheets = Sheets(
        agency, f"Board, {str(outage or 'no outage').lower()}", is_drill=bool(outage and outage.is_drill)
    )
    reference = Reference()
    sheets.heading(f"The board as of {clock.full_text(clock.now())}")
    outage_number = outage.number if outage else None
    units = duty.board_units(outage_number, reference)
    on_duty = [units[name] for name in sorted(units, key=natural_order) if units[name].status != "off"]
    for unit in on_duty:
        if began := unit.time_of("emergency"):
            sheets.paragraph(
                f"EMERGENCY: {unit.call_sign} needs help {at_place(unit.place)}, since {_time_text(began)}",
                size=12,
            )
    missing = Missing.of(outage_number)
    for entry in missing.entries:
        search = f"{entry.sent} is looking" if entry.sent else "nobody sent yet"
        sheets.paragraph(f"NOT HEARD in the roll call: {entry} ({search})", size=12)
    for failure in failures_in_effect(outage):
        sheets.paragraph(
            " · ".join([f"{failure} since {clock.full_text(failure.started)}", *failure.level.restrictions])
        )
    if number := NextReportNumber.usable(outage):
        sheets.paragraph(f"Next report number: {number}")
    for relay in Relay.objects.filter(outage=outage, stood_down=False):
        sheets.paragraph(" · ".join(filter(None, (f"Relay {relay}", relay.holder, relay.callback))))
    for bolo in Bolo.objects.filter(Q(outage__is_drill=False) | Q(outage=outage), cancelled=False):
        sheets.paragraph(f"BOLO: {bolo.text}")
    # A closed card has no row, but a relay may not yet know that it was canceled.
    alerted = Card.objects.filter(Q(outage__is_drill=False) | Q(outage=outage), alerts__isnull=False)
    for card in alerted.exclude(outage=outage, closed=None):
        sheets.paragraph(" ".join([f"{card}{' (closed)' if card.closed else ''}", *_alerts(card)]))
    cards = sorted(
        queries.on_the_board(outage_number, None), key=lambda card: reference.board_rank(card.priority)
    )
    for title, listed_cards in (
        ("Pending", [card for card in cards if not card.active_assignments and not card.off_board]),
        ("Active", [card for card in cards if card.active_assignments and not card.off_board]),
        ("Handed to CAD", [card for card in cards if card.off_board]),
    ):
        if listed_cards or title != "Handed to CAD":
            rows = (_call_row(card, reference) for card in listed_cards)
            sheets.table(
                CALL_COLUMNS, rows, title=f"{title} ({len(listed_cards)})", min_row_height=36, grid=True
            )
    available = sum(unit.is_free and unit.call_sign not in missing.not_heard for unit in on_duty)
    sheets.table(
        UNIT_COLUMNS,
        (_unit_row(unit, missing.mark(unit.call_sign)) for unit in on_duty),
        title=f"Units ({available} available of {len(on_duty)})",
        min_row_height=20,
        grid=True,
    )
    return sheets.finish()


def _time_text(moment: datetime) -> str:
    return clock.text_beside(moment, clock.now())


def _kept_together(phrase: str) -> str:
    """Keep a short phrase on one line. A long one keeps only its label and the word after it together."""
    return phrase.replace(" ", NO_BREAK, -1 if len(phrase) <= MAX_UNBROKEN else 1)


def _alerts(card: Card) -> Iterator[str]:
    for alert in (card.alerts or {}).values():
        yield f"ALERT: {alert['text']}"
        if alert.get("who"):
            yield f"Tell {alert['who']}."


def _call_row(card: Card, reference: Reference) -> list[str]:
    priority = card.priority and f"Priority {card.priority}"
    if reference.lacks_priority(card.priority):
        priority = f"UNKNOWN PRIORITY “{card.priority}”" if card.priority else "NO PRIORITY"
    cad_number = card.cad_number or (card.attached_to.cad_number if card.attached_to else "")
    call = [
        " · ".join(filter(None, (priority, card.call_type, card.location))),
        "ON HOLD: the call is incomplete" if card.incomplete else "",
        (f"IN CAD as {cad_number}" if cad_number else "IN CAD, number not recorded") if card.in_cad else "",
        *_alerts(card),
        *(f"HAZARD: {hazard.text}" for hazard in reference.hazards.at(card.location)),
        " · ".join(_kept_together(f"{field.label}: {text}") for field, text in card.details),
        card.narrative,
        *involved.lines_of(card.involved),
        *(f"{_time_text(note.at)} {note.text}" for note in card.notes.all() if not note.struck),
        f"With {card.handoff}" if card.handoff else "",
    ]
    return [
        f"{card}\n{_time_text(card.received)}",
        "\n".join(filter(None, call)),
        "\n".join(map(_assignment_text, card.units)),
        "",
    ]


def _assignment_text(assignment: Assignment) -> str:
    times = ", ".join(
        _kept_together(f"{SPOKEN_STAMPS[name].lower()} {_time_text(at)}")
        for name, at in assignment.times.items()
        if at
    )
    transport = formats.transport_text(assignment.details)
    parts = (
        "EMERGENCY"
        if assignment.unit and "emergency" in assignment.unit.state and not assignment.cleared
        else "",
        "self-assigned" if formats.is_undispatched(assignment) else "",
        times or assignment.status_label.lower(),
        transport and f"transport {transport}",
        f"now at {assignment.place}" if assignment.place and not assignment.cleared else "",
    )
    return f"{assignment}: {', '.join(filter(None, parts))}"


def _unit_row(unit: duty.BoardUnit, roll_mark: str) -> list[str]:
    label = unit.status_label
    if unit.status == "busy" and label != STATUSES["busy"].label:
        label = f"Busy: {label}"
    status = " ".join([label, *(str(assignment.card) for assignment in unit.assignments)])
    lines = (
        "EMERGENCY" if "emergency" in unit.state else "",
        roll_mark.upper(),
        status,
        f"since {_time_text(unit.since)}" if unit.since and not unit.is_free else "",
    )
    return [unit.call_sign, "\n".join(filter(None, lines)), unit.place, unit.summary, ""]
