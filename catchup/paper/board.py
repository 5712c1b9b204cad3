"""The board on paper, with all that it takes to go on dispatching from a car park."""

from django.db.models import Q

from cards import duty, queries
from cards.models import Card, Lookout, NextReportNumber, Relay
from cards.reference import Reference
from cards.vocabulary import STAMPS, natural_order
from dispatchfallback.core import clock
from dispatchfallback.core.models import Agency
from dispatchfallback.core.printing import Sheets
from outages.models import Outage
from outages.queries import standing

CALL_COLUMNS = (("Card", 1.1), ("Call", 3.2), ("Units", 2.2), ("Since printing", 2))


def pdf_file(agency: Agency, outage: Outage | None) -> bytes:
    sheets = Sheets(
        agency, f"Board, {str(outage or 'no outage').lower()}", is_drill=bool(outage and outage.is_drill)
    )
    reference = Reference()
    sheets.heading(f"The board as it stood at {clock.full_text(clock.now())}")
    for failure in standing(outage):
        sheets.paragraph(
            " · ".join([f"{failure} since {clock.full_text(failure.started)}", *failure.level.restrictions])
        )
    if number := NextReportNumber.usable(outage):
        sheets.paragraph(f"Next report number: {number}")
    for relay in Relay.objects.filter(outage=outage, stood_down=False):
        sheets.paragraph(" · ".join(filter(None, (f"Relay {relay}", relay.holder, relay.callback))))
    for lookout in Lookout.objects.filter(Q(outage__is_drill=False) | Q(outage=outage), cancelled=False):
        sheets.paragraph(f"LOOKOUT: {lookout.text}")
    outage_number = outage.number if outage else None
    cards = queries.on_the_board(outage_number, None)
    waiting = [card for card in cards if not card.units_on_it and not card.in_cad]
    for title, chosen in (
        ("Waiting", sorted(waiting, key=lambda card: reference.rank(card.priority))),
        ("Active", [card for card in cards if card.units_on_it and not card.in_cad]),
        ("Handed to CAD", [card for card in cards if card.in_cad]),
    ):
        if chosen or title != "Handed to CAD":
            rows = (_row(card, reference) for card in chosen)
            sheets.table(CALL_COLUMNS, rows, title=f"{title} ({len(chosen)})", least=36)
    units = duty.standings(outage_number, reference)
    working = [
        units[name]
        for name in sorted(units, key=natural_order)
        if units[name].turns or units[name].duty != "off"
    ]
    sheets.table(
        (("Unit", 1.1), ("Status", 2.4), ("Details", 3), ("Since printing", 2)),
        (
            (
                unit.call_sign,
                " ".join([unit.status_label, *(str(turn.card) for turn in unit.turns)]),
                unit.summary,
                "",
            )
            for unit in working
        ),
        title=f"Units ({sum(unit.is_free for unit in working)} free of {len(working)})",
        least=17,
    )
    return sheets.finish()


def _row(card: Card, reference: Reference) -> list[str]:
    now = clock.now()
    call = [
        " · ".join(
            filter(None, (card.priority and f"Priority {card.priority}", card.call_type, card.location))
        ),
        *(f"HAZARD: {hazard.text}" for hazard in reference.hazards.at(card.location)),
        " · ".join(filter(None, (card.caller_name, card.caller_phone))),
        card.narrative,
        *(f"{clock.text_beside(note.at, now)} {note.text}" for note in card.notes.all() if not note.struck),
        f"With {card.handoff}" if card.handoff else "",
    ]
    units = (
        f"{turn}: "
        + (
            ", ".join(
                f"{STAMPS[name].lower()} {clock.text_beside(at, now)}"
                for name, at in turn.times.items()
                if at
            )
            or turn.status_label.lower()
        )
        for turn in card.units
    )
    return [
        f"{card}\n{clock.text_beside(card.received, now)}",
        "\n".join(filter(None, call)),
        "\n".join(units),
        "",
    ]
