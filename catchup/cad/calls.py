"""Builds a `Call` from its cards, and compares it with the version that CAD was given."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import TypedDict

from cards import flags, formats, involved, queries, relations
from cards.fields import FIELDS
from cards.models import Assignment, Card
from cards.reference import Reference
from cards.vocabulary import ASSIGNMENT_DETAILS
from catchup.cad.lines import Call, CallAssignment, assignments_of, start_time
from catchup.cad.profiles import Profile
from catchup.moves import Move, moves_of
from dispatchfallback.core import clock
from outages.actions.work import OutageWork


class Difference(TypedDict):
    what: str
    was: str
    now: str


def cards_of(card: Card) -> list[Card]:
    """Return the card, followed by any cards that are attached to it."""
    return [card, *(queries.whole_cards().filter(attached_to=card) if card.attached.all() else ())]


@clock.for_export()
def call_of(card: Card, reference: Reference, work: OutageWork | None = None) -> Call:
    """Combine a card and the cards attached to it into one call.

    The main card's fields win, and the attached cards fill in its empty ones. Anything else that they say
    goes into the notes. `work` is an action in progress that may have changed the card.
    """
    cards = cards_of(card)
    fields = {name: next(filter(None, (getattr(member, name) for member in cards)), "") for name in FIELDS}
    notes = [(note.at, note.text) for member in cards for note in member.notes.all() if not note.struck]
    for other in cards[1:]:
        note_text = " ".join(text for _, text in notes)
        extra_details = [
            f"{field.label}: {text}"
            for name, field in FIELDS.items()
            if (text := getattr(other, name)) not in ("", fields[name])
            and not (name == "narrative" and text in note_text)
        ]
        if extra_details:
            notes.append((other.received, f"On {other}: {'; '.join(extra_details)}"))
    assignments = card.units
    if len(cards) > 1:
        chosen_primary = assignments[:1] if card.primary_id else []
        rest = [
            assignment
            for member in cards
            for assignment in member.ordered_assignments
            if assignment not in chosen_primary
        ]
        assignments = chosen_primary + sorted(
            rest,
            key=lambda assignment: (
                not (assignment.dispatched or assignment.found_as),
                assignment.began or assignment.card.received,
            ),
        )
    moves = {
        pk: assignment_moves for member in cards for pk, assignment_moves in moves_of(member, work).items()
    }
    closing_times = [member.closed for member in cards if not (member.closed and member.closed_by_attaching)]
    return Call(
        cards=[member.number for member in cards],
        source=card.external_id,
        is_in_cad=any(member.origin == Card.Origin.CAD for member in cards),
        received=_utc_text(min(member.received for member in cards)),
        closed=_utc_text(max(filter(None, closing_times))) if closing_times and all(closing_times) else None,
        fields=fields,
        turns=[_assignment_record(assignment, moves.get(assignment.pk, [])) for assignment in assignments],
        involved=[entry for member in cards for entry in member.involved],
        is_primary_chosen=bool(card.primary_id),
        notes=[[_utc_text(at), text] for at, text in sorted(notes, key=lambda note: note[0])],
        remarks=[list(pair) for pair in relations.described(card)],
        flags=list(
            dict.fromkeys(
                flag.text if member is card else f"{member}: {flag.text}"
                for member in cards
                for flag in flags.flags_of(member, reference)
                if not (flag.code == "no_disposition" and fields["disposition"])
            )
        ),
    )


def _assignment_record(assignment: Assignment, moves: list[Move]) -> CallAssignment:
    return CallAssignment(
        unit=assignment.call_sign,
        times={name: _utc_text(time) for name, time in assignment.times.items() if time},
        is_self_assigned=formats.is_undispatched(assignment),
        transport={name: text for name, text in assignment.details.items() if name != "place"},
        places=[[_utc_text(move.at) if move.at else "", move.place] for move in moves],
    )


def upgrade_call(call: Call) -> Call:
    """Return a stored call in the current shape. Fields that cards gained after it was stored are empty."""
    blank = CallAssignment(unit="", times={}, is_self_assigned=False, transport={}, places=[])
    return call | {
        "fields": dict.fromkeys(FIELDS, "") | call["fields"],
        "turns": [blank | assignment for assignment in call["turns"]],
        "involved": call.get("involved", []),
    }


def _utc_text(time: datetime) -> str:
    """Return the time as ISO 8601 in UTC, so that two times can be compared as text."""
    return clock.instant(time).isoformat()


@clock.for_export()
def export_time_text(time: str | None) -> str:
    """Return a stored time as the exports write it, such as `2 Mar 2026 13:07:00`."""
    return clock.full_text(datetime.fromisoformat(time)) if time else ""


def differences(before: Call, after: Call, profile: Profile) -> list[Difference]:
    """Return what must be corrected in CAD to turn `before` into `after`."""
    before, after = upgrade_call(before), upgrade_call(after)
    # Both versions use the same label for each time. Otherwise, adding a destination would rename “At
    # hospital” and look like a changed time.
    labels = formats.stamp_labels(
        assignment["transport"] for call in (before, after) for assignment in call["turns"]
    )
    old, new = (dict(_comparable_facts(call, profile, labels)) for call in (before, after))
    changed_facts = [
        Difference(what=what, was=old.get(what, ""), now=new.get(what, ""))
        for what in new | old
        if old.get(what, "") != new.get(what, "")
    ]
    was, now = ([text for _, text in call["notes"]] for call in (before, after))
    return [
        *changed_facts,
        *_involved_differences(before["involved"], after["involved"]),
        *(Difference(what="Note", was="", now=text) for text in now if text not in was),
        *(Difference(what="Note", was=text, now="") for text in was if text not in now),
    ]


def _involved_differences(before: list[involved.Entry], after: list[involved.Entry]) -> Iterator[Difference]:
    """Compare people, vehicles and tows. One that was removed and retyped the same does not count."""

    def text(entry: involved.Entry | None) -> str:
        return "" if not entry else involved.line_of(entry) if "role" in entry else involved.text_of(entry)

    removed = {entry["id"]: entry for entry in before if entry not in after}
    added = []
    for entry in (each for each in after if each not in before):
        matching_ids = [
            key for key, each in removed.items() if involved.line_of(each) == involved.line_of(entry)
        ]
        if matching_ids:
            del removed[matching_ids[0]]
        else:
            added.append(entry)
    for entry in added:
        yield Difference(
            what=entry["kind"].capitalize(), was=text(removed.pop(entry["id"], None)), now=text(entry)
        )
    yield from (
        Difference(what=each["kind"].capitalize(), was=text(each), now="") for each in removed.values()
    )


def _comparable_facts(call: Call, profile: Profile, labels: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """Yield a label and a value for everything but the notes, people, vehicles and tows."""
    yield "Same call as", ", ".join(call["cards"][1:])
    yield "Received", export_time_text(call["received"])
    yield "Closed", export_time_text(call["closed"])
    yield from ((field.label, call["fields"][name]) for name, field in FIELDS.items() if name != "cad_number")
    yield "Primary unit", assignments_of(call, profile)[0]["unit"]
    seen: list[str] = []
    for assignment in sorted(call["turns"], key=start_time):
        seen.append(assignment["unit"])
        count = seen.count(assignment["unit"])
        name = f"{assignment['unit'] or 'Unnamed unit'}{f' (turn {count})' if count > 1 else ''}"
        if not assignment["times"]:
            yield name, "On the call"
        yield from (
            (f"{name} {labels[stamp].lower()}", export_time_text(time))
            for stamp, time in assignment["times"].items()
        )
        yield f"{name} self-assigned", "Yes" if assignment["is_self_assigned"] else ""
        for detail, text in assignment["transport"].items():
            yield f"{name} {ASSIGNMENT_DETAILS[detail].label.lower()}", text
        places: dict[str, list[str]] = {}
        for at, place in assignment["places"]:
            places.setdefault(f"{name} place{f' at {export_time_text(at)}' if at else ''}", []).append(place)
        yield from ((what, ", then ".join(texts)) for what, texts in places.items())
