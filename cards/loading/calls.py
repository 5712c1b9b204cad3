"""Groups a file's rows into calls, and gives each call an id that is the same every time it is loaded."""

import uuid
from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import datetime

from django.utils import timezone

from cards.fields import FIELDS, ORIGINAL_FIELDS
from cards.formats import DETAIL_COLUMNS
from cards.loading.rows import ReadRow
from cards.statuses import STAMPS
from dispatchfallback.core import clock
from dispatchfallback.core.journal import digest_of
from dispatchfallback.core.times.readings import Reading

# Stored action ids are derived from this namespace and from `_identity`. If either changed, a file that was
# loaded before would be loaded a second time.
_NAMESPACE = uuid.UUID("6f1d0c52-7a0b-4f5e-9d39-2c4b8e1a7c60")


@dataclass
class Call:
    external_id: str
    origin: str
    fields: dict[str, str]
    received: Reading
    closed: Reading | None
    assignments: list[tuple[str, dict[str, Reading]]]
    notes: list[str]
    action_id: uuid.UUID = _NAMESPACE
    incomplete: bool = False
    details: dict[int, dict[str, str]] = field(default_factory=dict)
    """The place, destination and mileage of each assignment that has any, by its index in `assignments`."""
    self_assigned: list[int] = field(default_factory=list)
    """The indexes in `assignments` of units that assigned themselves to the call."""

    @property
    def last_time(self) -> datetime:
        stamps = [reading for _, times in self.assignments for reading in times.values()]
        return max(each.instant for each in (self.received, self.closed or self.received, *stamps))

    @property
    def digest(self) -> str:
        """A hash of the call's content, which shows whether a file has changed since it was loaded.

        A call that uses nothing newer than version 0.1 must keep the digest that 0.1 stored for it.
        """
        assignments = [
            [unit, {name: _seconds(time) for name, time in times.items()}] for unit, times in self.assignments
        ]
        closed = self.closed and _seconds(self.closed)
        fields = {name: text for name, text in self.fields.items() if text or name in ORIGINAL_FIELDS}
        content = [fields, _seconds(self.received), closed, assignments, self.notes]
        newer_content = [self.incomplete, self.details, self.self_assigned]
        return digest_of([*content, *newer_content] if any(newer_content) else content)


def gather(rows: list[ReadRow], notes: list[str], *, closing_field: str) -> list[Call]:
    """Return the file's calls in the order received. Messages for the user are appended to `notes`."""
    groups: dict[str | int, list[ReadRow]] = {}
    repeats = []
    for row in rows:
        group = groups.setdefault(row.text["external_id"] or row.number, [])
        if any((row.text, row.times) == (other.text, other.times) for other in group):
            repeats.append(row.number)
        else:
            group.append(row)
    if repeats:
        notes.append(f"Rows skipped as exact duplicates: {len(repeats)}, starting at row {repeats[0]}.")
    disagreeing: list[int] = []
    calls = [_merge(group, closing_field, disagreeing) for group in groups.values()]
    if disagreeing:
        notes.append(
            f"Rows that disagree with another row for the same card: {len(set(disagreeing))}, starting "
            "at row "
            f"{min(disagreeing)}. Their values are kept as notes on the card."
        )
    seen: Counter[str] = Counter()
    for call in calls:
        identity = _identity(call)
        seen[identity] += 1
        call.action_id = uuid.uuid5(_NAMESPACE, f"{identity}/{seen[identity]}")
    return sorted(calls, key=lambda call: call.received.instant)


def _merge(rows: list[ReadRow], closing_field: str, disagreeing: list[int]) -> Call:
    """Combine the rows of one call, and append the numbers of rows that disagree to `disagreeing`."""
    # Use the earliest received time. If two rows have the same time, prefer the one that is not flagged.
    received = min((row.times["received"] for row in rows), key=lambda each: (each.instant, bool(each.doubt)))
    fields = {name: next((row.text[name] for row in rows if row.text[name]), "") for name in FIELDS}
    notes = [row.text[name] for name in ("notes", "involved") for row in rows if row.text[name]]
    for row in rows:
        others = {
            FIELDS[name].label: row.text[name] for name in FIELDS if row.text[name] not in ("", fields[name])
        }
        if row.times["received"].instant != received.instant:
            others["Received"] = _time_in_note(row.times["received"].instant)
        if others:
            disagreeing.append(row.number)
            # These notes are part of the stored digest, so their wording, including each field's label, must
            # never change.
            source = (
                f"The file's row for {row.text['unit']}" if row.text["unit"] else "Another row of the file"
            )
            notes += [f"{source} says {label}: {value}" for label, value in others.items()]
    unit_rows = [row for row in rows if row.text["unit"] or _stamps(row) or _details(row)]
    ends = [row.times.get(closing_field) for row in rows]
    return Call(
        external_id=rows[0].text["external_id"],
        origin=rows[0].text["origin"],
        fields=fields,
        received=received,
        closed=max(filter(None, ends), key=_seconds) if all(ends) else None,
        assignments=[(row.text["unit"], _stamps(row)) for row in unit_rows],
        notes=list(dict.fromkeys(notes)),
        incomplete=any(row.text["incomplete"] for row in rows),
        details={index: _details(row) for index, row in enumerate(unit_rows) if _details(row)},
        self_assigned=[index for index, row in enumerate(unit_rows) if row.text["self_assigned"]],
    )


def _time_in_note(moment: datetime) -> str:
    """Format a time as `3 Feb 2018 14:32:07`.

    The note is part of the stored digest, so its format cannot follow the agency's date order.
    """
    local = timezone.localtime(moment)
    return f"{local.day} {local:%b %Y} {clock.time_text(moment)}"


def _stamps(row: ReadRow) -> dict[str, Reading]:
    return {name: row.times[name] for name in STAMPS if name in row.times}


def _details(row: ReadRow) -> dict[str, str]:
    return {name: row.text[column] for name, column in DETAIL_COLUMNS.items() if row.text[column]}


def _identity(call: Call) -> str:
    """Return a key that identifies the call across loads.

    The file's own call number is not enough, because CAD systems restart their numbers each year and
    spreadsheets restart them on each sheet.
    """
    if call.external_id:
        return digest_of([call.external_id.casefold(), _seconds(call.received)])
    if location := call.fields["location"]:
        return digest_of(
            [location.casefold(), _seconds(call.received), [unit for unit, _ in call.assignments]]
        )
    # Use only the fields that version 0.1 read. Otherwise, supporting a new column would change the key, and
    # the same file would load twice.
    return replace(call, fields={name: call.fields[name] for name in ORIGINAL_FIELDS}).digest


def _seconds(reading: Reading) -> int:
    return int(reading.instant.timestamp())
