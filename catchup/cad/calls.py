"""One call from its cards, and how it differs from what CAD was given."""

from collections.abc import Iterator
from datetime import datetime
from typing import TypedDict

from cards import flags, queries, relations
from cards.models import Card
from cards.reference import Reference
from cards.vocabulary import FIELDS, STAMPS
from catchup.cad.lines import Call, Turn, turns_of
from catchup.cad.profiles import Profile
from dispatchfallback.core import clock


class Difference(TypedDict):
    what: str
    was: str
    now: str


def cards_of(card: Card) -> list[Card]:
    """The card, then any that are attached to it."""
    return [card, *(queries.whole_cards().filter(attached_to=card) if card.attached.all() else ())]


def call_of(card: Card, reference: Reference) -> Call:
    """The main card's fields stand, and the others fill its gaps. What else they say goes into the notes."""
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
            key=lambda turn: (not (turn.dispatched or turn.found_as), turn.dispatched or turn.card.received),
        )
    ends = [each.closed for each in cards if not (each.closed and each.closed_by_attaching)]
    return Call(
        cards=[each.number for each in cards],
        source=card.external_id,
        is_in_cad=any(each.origin == Card.Origin.CAD for each in cards),
        received=_stored(min(each.received for each in cards)),
        closed=_stored(max(filter(None, ends))) if ends and all(ends) else None,
        fields=fields,
        turns=[
            Turn(
                unit=turn.call_sign, times={name: _stored(time) for name, time in turn.times.items() if time}
            )
            for turn in turns
        ],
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


def up_to_date(call: Call) -> Call:
    """A stored call in today's shape. Fields that were added to cards after it was stored are empty."""
    return call | {"fields": dict.fromkeys(FIELDS, "") | call["fields"]}


def _stored(time: datetime) -> str:
    """In UTC, so that two of them compare as text."""
    return clock.instant(time).isoformat()


def shown(time: str | None) -> str:
    return clock.full_text(datetime.fromisoformat(time)) if time else ""


def differences(before: Call, after: Call, profile: Profile) -> list[Difference]:
    old, new = (dict(_facts(up_to_date(call), profile)) for call in (before, after))
    found = [
        Difference(what=what, was=old.get(what, ""), now=new.get(what, ""))
        for what in new | old
        if old.get(what, "") != new.get(what, "")
    ]
    was, now = ([text for _, text in call["notes"]] for call in (before, after))
    return [
        *found,
        *(Difference(what="Note", was="", now=text) for text in now if text not in was),
        *(Difference(what="Note", was=text, now="") for text in was if text not in now),
    ]


def _facts(call: Call, profile: Profile) -> Iterator[tuple[str, str]]:
    yield "Same call as", ", ".join(call["cards"][1:])
    yield "Received", shown(call["received"])
    yield "Closed", shown(call["closed"])
    yield from ((field.label, call["fields"][name]) for name, field in FIELDS.items() if name != "cad_number")
    yield "Primary unit", turns_of(call, profile)[0]["unit"]
    seen: list[str] = []
    for turn in sorted(call["turns"], key=lambda each: each["times"].get("dispatched", "")):
        seen.append(turn["unit"])
        count = seen.count(turn["unit"])
        name = f"{turn['unit'] or 'Unnamed unit'}{f' (turn {count})' if count > 1 else ''}"
        if not turn["times"]:
            yield name, "On the call"
        yield from ((f"{name} {STAMPS[stamp].lower()}", shown(time)) for stamp, time in turn["times"].items())
