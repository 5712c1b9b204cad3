"""One call from its cards, and how it differs from what CAD was given."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import TypedDict

from cards import flags, formats, involved, queries, relations
from cards.fields import FIELDS
from cards.models import Assignment, Card
from cards.reference import Reference
from cards.vocabulary import ASSIGNMENT_DETAILS
from catchup.cad.lines import Call, Turn, began, turns_of
from catchup.cad.profiles import Profile
from catchup.moves import Move, moves_of
from dispatchfallback.core import clock
from outages.actions.work import OutageWork


class Difference(TypedDict):
    what: str
    was: str
    now: str


def cards_of(card: Card) -> list[Card]:
    """The card, then any that are attached to it."""
    return [card, *(queries.whole_cards().filter(attached_to=card) if card.attached.all() else ())]


def call_of(card: Card, reference: Reference, work: OutageWork | None = None) -> Call:
    """The main card's fields stand, and the others fill its gaps. What else they say goes into the notes.

    `work` is an action under way that may have changed the card.
    """
    cards = cards_of(card)
    fields = {name: next(filter(None, (getattr(each, name) for each in cards)), "") for name in FIELDS}
    notes = [(note.at, note.text) for each in cards for note in each.notes.all() if not note.struck]
    for other in cards[1:]:
        known = " ".join(text for _, text in notes)
        news = [
            f"{field.label}: {text}"
            for name, field in FIELDS.items()
            if (text := getattr(other, name)) not in ("", fields[name])
            and not (name == "narrative" and text in known)
        ]
        if news:
            notes.append((other.received, f"On {other}: {'; '.join(news)}"))
    turns = card.units
    if len(cards) > 1:
        named = turns[:1] if card.primary_id else []
        rest = [turn for each in cards for turn in each.turns if turn not in named]
        turns = named + sorted(
            rest,
            key=lambda turn: (not (turn.dispatched or turn.found_as), turn.began or turn.card.received),
        )
    moves = {pk: own for each in cards for pk, own in moves_of(each, work).items()}
    ends = [each.closed for each in cards if not (each.closed and each.closed_by_attaching)]
    return Call(
        cards=[each.number for each in cards],
        source=card.external_id,
        is_in_cad=any(each.origin == Card.Origin.CAD for each in cards),
        received=_stored(min(each.received for each in cards)),
        closed=_stored(max(filter(None, ends))) if ends and all(ends) else None,
        fields=fields,
        turns=[_turn(turn, moves.get(turn.pk, [])) for turn in turns],
        involved=[entry for each in cards for entry in each.involved],
        is_primary_chosen=bool(card.primary_id),
        notes=[[_stored(at), text] for at, text in sorted(notes, key=lambda note: note[0])],
        remarks=[list(pair) for pair in relations.described(card)],
        flags=list(
            dict.fromkeys(
                flag.text if each is card else f"{each}: {flag.text}"
                for each in cards
                for flag in flags.flags_of(each, reference)
                if not (flag.code == "no_disposition" and fields["disposition"])
            )
        ),
    )


def _turn(turn: Assignment, moves: list[Move]) -> Turn:
    return Turn(
        unit=turn.call_sign,
        times={name: _stored(time) for name, time in turn.times.items() if time},
        is_self_assigned=formats.is_undispatched(turn),
        transport={name: text for name, text in turn.details.items() if name != "place"},
        places=[[_stored(move.at) if move.at else "", move.place] for move in moves],
    )


def up_to_date(call: Call) -> Call:
    """A stored call in today's shape. Fields that were added to cards after it was stored are empty."""
    blank = Turn(unit="", times={}, is_self_assigned=False, transport={}, places=[])
    return call | {
        "fields": dict.fromkeys(FIELDS, "") | call["fields"],
        "turns": [blank | turn for turn in call["turns"]],
        "involved": call.get("involved", []),
    }


def _stored(time: datetime) -> str:
    """In UTC, so that two of them compare as text."""
    return clock.instant(time).isoformat()


def shown(time: str | None) -> str:
    return clock.full_text(datetime.fromisoformat(time)) if time else ""


def differences(before: Call, after: Call, profile: Profile) -> list[Difference]:
    before, after = up_to_date(before), up_to_date(after)
    # Both use one name for each stamp, or giving a destination would seem to have changed a time.
    labels = formats.stamp_labels(turn["transport"] for call in (before, after) for turn in call["turns"])
    old, new = (dict(_facts(call, profile, labels)) for call in (before, after))
    found = [
        Difference(what=what, was=old.get(what, ""), now=new.get(what, ""))
        for what in new | old
        if old.get(what, "") != new.get(what, "")
    ]
    was, now = ([text for _, text in call["notes"]] for call in (before, after))
    return [
        *found,
        *_involved_differences(before["involved"], after["involved"]),
        *(Difference(what="Note", was="", now=text) for text in now if text not in was),
        *(Difference(what="Note", was=text, now="") for text in was if text not in now),
    ]


def _involved_differences(before: list[involved.Entry], after: list[involved.Entry]) -> Iterator[Difference]:
    """An entry that was removed and then typed again in the same words is no difference."""

    def text(entry: involved.Entry | None) -> str:
        return "" if not entry else involved.line_of(entry) if "role" in entry else involved.text_of(entry)

    gone = {entry["id"]: entry for entry in before if entry not in after}
    added = []
    for entry in (each for each in after if each not in before):
        same = [key for key, each in gone.items() if involved.line_of(each) == involved.line_of(entry)]
        if same:
            del gone[same[0]]
        else:
            added.append(entry)
    for entry in added:
        yield Difference(
            what=entry["kind"].capitalize(), was=text(gone.pop(entry["id"], None)), now=text(entry)
        )
    yield from (Difference(what=each["kind"].capitalize(), was=text(each), now="") for each in gone.values())


def _facts(call: Call, profile: Profile, labels: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    yield "Same call as", ", ".join(call["cards"][1:])
    yield "Received", shown(call["received"])
    yield "Closed", shown(call["closed"])
    yield from ((field.label, call["fields"][name]) for name, field in FIELDS.items() if name != "cad_number")
    yield "Primary unit", turns_of(call, profile)[0]["unit"]
    seen: list[str] = []
    for turn in sorted(call["turns"], key=began):
        seen.append(turn["unit"])
        count = seen.count(turn["unit"])
        name = f"{turn['unit'] or 'Unnamed unit'}{f' (turn {count})' if count > 1 else ''}"
        if not turn["times"]:
            yield name, "On the call"
        yield from ((f"{name} {labels[stamp].lower()}", shown(time)) for stamp, time in turn["times"].items())
        yield f"{name} self-assigned", "Yes" if turn["is_self_assigned"] else ""
        for detail, text in turn["transport"].items():
            yield f"{name} {ASSIGNMENT_DETAILS[detail].label.lower()}", text
        places: dict[str, list[str]] = {}
        for at, place in turn["places"]:
            places.setdefault(f"{name} place{f' at {shown(at)}' if at else ''}", []).append(place)
        yield from ((what, ", then ".join(texts)) for what, texts in places.items())
