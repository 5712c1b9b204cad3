"""Gathers rows into calls, each with an identity that is the same whenever it is loaded."""

import uuid
from collections import Counter
from dataclasses import dataclass
from datetime import datetime

from cards.loading.rows import ReadRow
from cards.vocabulary import FIELDS, STAMPS
from dispatchfallback.core import clock
from dispatchfallback.core.journal import digest_of
from dispatchfallback.core.times.readings import Reading

# Stored action ids derive from this and from `_identity`. Changing either would load old files twice.
_NAMESPACE = uuid.UUID("6f1d0c52-7a0b-4f5e-9d39-2c4b8e1a7c60")


@dataclass
class Call:
    external_id: str
    origin: str
    fields: dict[str, str]
    received: Reading
    closed: Reading | None
    turns: list[tuple[str, dict[str, Reading]]]
    notes: list[str]
    action_id: uuid.UUID = _NAMESPACE

    @property
    def last_time(self) -> datetime:
        stamps = [reading for _, times in self.turns for reading in times.values()]
        return max(each.instant for each in (self.received, self.closed or self.received, *stamps))

    @property
    def digest(self) -> str:
        turns = [[unit, {name: _seconds(time) for name, time in times.items()}] for unit, times in self.turns]
        closed = self.closed and _seconds(self.closed)
        return digest_of([self.fields, _seconds(self.received), closed, turns, self.notes])


def gather(rows: list[ReadRow], notes: list[str], *, closing_field: str) -> list[Call]:
    """The file's calls in received order. Anything that the user should know is added to `notes`."""
    groups: dict[str | int, list[ReadRow]] = {}
    repeats = []
    for row in rows:
        group = groups.setdefault(row.text["external_id"] or row.number, [])
        if any((row.text, row.times) == (other.text, other.times) for other in group):
            repeats.append(row.number)
        else:
            group.append(row)
    if repeats:
        notes.append(f"Rows left out as exact repeats: {len(repeats)}, from row {repeats[0]}.")
    disagreeing: list[int] = []
    calls = [_merge(group, closing_field, disagreeing) for group in groups.values()]
    if disagreeing:
        notes.append(
            f"Rows that disagree with another row of their card: {len(set(disagreeing))}, from row "
            f"{min(disagreeing)}. What they say is kept as a note on the card."
        )
    seen: Counter[str] = Counter()
    for call in calls:
        identity = _identity(call)
        seen[identity] += 1
        call.action_id = uuid.uuid5(_NAMESPACE, f"{identity}/{seen[identity]}")
    return sorted(calls, key=lambda call: call.received.instant)


def _merge(rows: list[ReadRow], closing_field: str, disagreeing: list[int]) -> Call:
    # At one instant, a row that is sure of it settles the doubt of another.
    received = min((row.times["received"] for row in rows), key=lambda each: (each.instant, bool(each.doubt)))
    fields = {name: next((row.text[name] for row in rows if row.text[name]), "") for name in FIELDS}
    notes = [row.text["notes"] for row in rows if row.text["notes"]]
    for row in rows:
        others = {
            FIELDS[name].label: row.text[name] for name in FIELDS if row.text[name] not in ("", fields[name])
        }
        if row.times["received"].instant != received.instant:
            others["Received"] = clock.full_text(row.times["received"].instant)
        if others:
            disagreeing.append(row.number)
            source = (
                f"The file's row for {row.text['unit']}" if row.text["unit"] else "Another row of the file"
            )
            notes += [f"{source} says {label}: {value}" for label, value in others.items()]
    turns = [
        (row.text["unit"], {name: row.times[name] for name in STAMPS if name in row.times}) for row in rows
    ]
    ends = [row.times.get(closing_field) for row in rows]
    return Call(
        external_id=rows[0].text["external_id"],
        origin=rows[0].text["origin"],
        fields=fields,
        received=received,
        closed=max(filter(None, ends), key=_seconds) if all(ends) else None,
        turns=[(unit, times) for unit, times in turns if unit or times],
        notes=list(dict.fromkeys(notes)),
    )


def _identity(call: Call) -> str:
    """An id alone is not enough: CADs restart theirs each year, and spreadsheets each sheet."""
    if call.external_id:
        return digest_of([call.external_id.casefold(), _seconds(call.received)])
    if location := call.fields["location"]:
        return digest_of([location.casefold(), _seconds(call.received), [unit for unit, _ in call.turns]])
    return call.digest


def _seconds(reading: Reading) -> int:
    return int(reading.instant.timestamp())
