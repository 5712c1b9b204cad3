"""The report's list of what was owed and not done."""

from collections.abc import Iterator
from dataclasses import dataclass

from catchup.review import radio
from catchup.review.checklists import ChecklistRow, level_text
from catchup.review.record import Record
from catchup.review.tables import Section, lines_text, moment_text
from outages.accounting import Result

_LABELS = {"notify": "Notification", "script": "Broadcast", "step": "Step"}


@dataclass
class Gap:
    """One thing that was owed and has not been done."""

    under: str
    """The level, or else the time of the roll call or the signal."""
    kind: str
    what: str
    detail: str
    can_still_be_done: bool
    is_partly_done: bool = False


def gaps_of(record: Record) -> list[Gap]:
    """Return the gaps. A step that never came due, is optional or was skipped with a reason is not one."""
    return [*_in_checklists(record), *_on_the_radio(record)]


def _in_checklists(record: Record) -> Iterator[Gap]:
    for period in record.periods:
        level, is_current = level_text(period), period.until is None
        for question in period.unanswered:
            yield Gap(level, "Question", question.text, "It was not answered.", is_current)
        for each in record.checklist:
            if each.period is period and each.row.result in (Result.MISSED, Result.OWED):
                kind = _LABELS[each.row.item.kind]
                yield Gap(level, kind, each.item, _detail(each), is_current, each.progress is not None)


def _detail(each: ChecklistRow) -> str:
    nothing = {"notify": "Nobody was recorded as reached.", "script": "It was not marked as broadcast."}.get(
        each.row.item.kind, "It was not checked off."
    )
    what = lines_text(f"{each.progress}." if each.progress else "", each.explanation)
    return lines_text(what or nothing, each.who_was_reached, each.messages)


def _on_the_radio(record: Record) -> Iterator[Gap]:
    for roll in record.rolls:
        if roll.not_called or roll.not_heard:
            what = roll.verdict if roll.not_called else f"{roll.name} left units not heard."
            under, is_begun = moment_text(roll.roll_call.started), bool(roll.heard or roll.not_heard)
            yield Gap(under, "Roll call", what, roll.results, roll.is_in_effect, is_begun)
    for signal, detail in radio.signal_gaps(record.signals, (entry for entry, _ in record.log)):
        what = f"{signal} for {signal.call_sign} ({signal.card})"
        is_waiting = record.outage.is_open and (not signal.lifted or "cancellation" in detail)
        yield Gap(moment_text(signal.started), "Signal", what, detail, is_waiting)


def sections_of(record: Record, gaps: list[Gap]) -> list[Section]:
    """Return what was missed, then what an open outage still owes, and then what was skipped on purpose."""
    columns = (("Level or time", 2.15), ("Kind", 1.1), ("What", 4.3), ("What the record shows", 3))
    missed, owed = (
        [(gap.under, gap.kind, gap.what, gap.detail) for gap in gaps if gap.can_still_be_done == is_owed]
        for is_owed in (False, True)
    )
    skipped = [
        (each.level, _LABELS[each.row.item.kind], each.item, lines_text(each.result, each.attribution))
        for each in record.checklist
        if each.row.result == Result.SKIPPED
    ]
    nothing = "Nothing has been missed so far." if record.outage.is_open else "Nothing was missed."
    if not record.periods:
        nothing = "No failure was declared, so no checklist applied."
    note = (
        "Each of these came due, and the record does not show that it was finished. The last column says "
        "how far it got. It may have been finished without being recorded."
    )
    sections = [Section("What was missed", columns, missed, nothing, [note])]
    if owed:
        sections.append(Section("Still owed", columns, owed, notes=["These can still be done."]))
    if skipped:
        sections.append(Section("Skipped, with a reason", columns, skipped))
    return sections
