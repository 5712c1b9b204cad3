"""The board as JSON, so that a browser that loses the server can still show cards and use the agency's lists.

The copies travel in the live feed with the rows, so they are never older than the board on the screen.
static/cards/board_data.js describes and reads each shape.
"""

import json
from collections.abc import Iterable
from typing import Any

from django.utils.html import format_html
from django.utils.safestring import mark_safe

from cards import involved, timers
from cards.duty import BoardUnit
from cards.fields import FIELDS
from cards.models import Assignment, Card
from cards.reference import Reference
from cards.statuses import STATUSES
from cards.vocabulary import ACTIVITIES
from dispatchfallback.core import clock
from dispatchfallback.core.live.feeds import Part

# Every change to a card sends its copy to every screen, so a copy's size is limited. The copy counts what it
# leaves out, and the browser shows that count.
MAX_NOTE_CHARACTERS = 4000
MAX_INVOLVED_CHARACTERS = 2000
MAX_ASSIGNMENTS = 20


def _part(name: str, data: dict[str, Any]) -> Part:
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")
    html = format_html('<script type="application/json" id="{}">{}</script>', name, mark_safe(text))
    return Part(name, "copies", name, html)


def _within(texts: Iterable[str], limit: int) -> list[str]:
    """Returns as many texts as fit within the limit, cutting the last one short if necessary."""
    kept = []
    for text in texts:
        if limit <= 0:
            break
        kept.append(text if len(text) <= limit else f"{text[:limit]}… (cut short in this copy)")
        limit -= len(text) + 50
    return kept


def of_card(card: Card, reference: Reference) -> Part:
    if card.closed or card.off_board:
        return Part(f"copy-{card}")
    notes = [note for note in reversed(card.notes.all()) if not note.struck]
    texts = _within((note.text for note in notes), MAX_NOTE_CHARACTERS)
    entries = _within(involved.lines_of(card.involved), MAX_INVOLVED_CHARACTERS)
    handoff, changed = card.handoff, (card.alerts or {}).get("changed", {})
    old_address = changed.get("told", {}).get("location")
    data = {
        "key": card.number,
        "short": card.short_number,
        "opened": str(card.opened_by),
        "fields": {name: getattr(card, name) for name in FIELDS},
        "received": clock.iso(card.received),
        "due": clock.iso(timers.pending_due(card, reference.treated_as(card.priority))),
        "hazards": [hazard.text for hazard in reference.hazards.at(card.location)],
        "notes": [[clock.iso(note.at), text] for note, text in zip(notes, texts, strict=False)],
        "involved": entries,
        "leftOut": len(notes) - len(texts) + len(card.involved) - len(entries),
        "isIncomplete": card.incomplete,
        "isInCad": card.in_cad,
        "isByHand": card.priority_by_hand,
        "hadUnits": bool(card.assignments.all()),
        "isAnswered": card.is_answered,
        "relay": handoff.to if handoff and handoff.relay_id else "",
        "isReceived": not handoff or bool(handoff.received),
        "oldAddress": [old_address, changed["at"]] if old_address else None,
    }
    return _part(f"copy-{card}", data)


def _assignment_data(assignment: Assignment, reference: Reference, is_private: bool) -> dict[str, Any]:
    card, place = assignment.card, assignment.whereabouts
    is_shown = is_private or place.removeprefix("To ") == card.location
    return {
        "card": card.number,
        "short": card.short_number,
        "type": card.call_type,
        "status": assignment.status,
        "place": place if is_shown else "Away from the address",
        "destination": assignment.destination if is_private else "",
        "since": clock.iso(assignment.since),
        "due": clock.iso(timers.assignment_due(assignment, reference)),
    }


def of_unit(unit: BoardUnit, reference: Reference, *, is_private: bool) -> dict[str, Any]:
    """Returns a unit's data.

    Unless `is_private` is set, the only free text is the address of its call, or the place where it needs
    help.
    """
    assignments = [
        _assignment_data(assignment, reference, is_private)
        for assignment in unit.assignments[:MAX_ASSIGNMENTS]
    ]
    is_placed = is_private or "emergency" in unit.state
    return {
        "sign": unit.call_sign,
        "status": unit.status,
        "label": unit.status_label if is_private else STATUSES[unit.status].label,
        "duty": unit.duty,
        "place": unit.place if is_placed else assignments[0]["place"] if assignments else "",
        "since": clock.iso(unit.since),
        "due": clock.iso(timers.unit_due(unit, reference)),
        "emergency": unit.state.get("emergency"),
        "emergencyOn": unit.state.get("emergency_card"),
        "activity": unit.state.get("activity", "") if is_private else "",
        "relay": unit.state.get("relay", "") if is_private else "",
        "details": {name: text for name, text in unit.details.items() if text and is_private},
        "turns": assignments,
    }


def of_lists(reference: Reference) -> Part:
    """Returns the lists that a browser needs to give an unsent call its priority, position and timers."""
    data = {
        "callTypes": [
            [row.code, row.description, row.priority, row.discipline]
            for name, row in reference.call_types.items()
            if name == row.code
        ],
        "dispositions": [
            [row.code, row.description] for name, row in reference.dispositions.items() if name == row.code
        ],
        "priorities": {
            name: {
                "rank": row.rank,
                "urgent": row.urgent,
                "wait": row.waiting_minutes,
                "check": row.welfare_minutes,
            }
            for name, row in sorted(reference.priorities.items())
        },
        "assumed": reference.assumed_priority.code,
        "minutes": reference.status_minutes,
        "stopType": reference.stop_type,
        "activities": ACTIVITIES,
        "roles": involved.ROLES,
    }
    return _part("agency-lists", data)
