"""What the report says about roll calls and signals."""

import uuid
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime

from cards.changes import What, on_units
from cards.models import RollCall, RollEntry, Signal
from cards.provenance.sources import undoings
from catchup.review.figures import length_text
from catchup.review.tables import count_text, moment_text
from dispatchfallback.core import clock
from dispatchfallback.core.models import JournalEntry
from outages.models import Outage


@dataclass
class Roll:
    """The result of one roll call."""

    roll_call: RollCall
    heard: list[RollEntry]
    not_heard: list[RollEntry]
    not_called: list[RollEntry]
    is_in_effect: bool
    """Whether it can still be finished, because it is the latest roll call of an open outage."""

    @property
    def name(self) -> str:
        return f"The roll call of {moment_text(self.roll_call.started)}"

    @property
    def last_result(self) -> datetime:
        times = (entry.at for entry in (*self.heard, *self.not_heard) if entry.at)
        return max([self.roll_call.started, *times])

    @property
    def verdict(self) -> str:
        if not self.not_called:
            return f"{self.name} was finished."
        return f"{self.name} is not finished yet." if self.is_in_effect else f"{self.name} was not finished."

    @property
    def results(self) -> str:
        total = len(self.heard) + len(self.not_heard) + len(self.not_called)
        missing = [
            f"{each} ({each.sent} was sent to find them)" if each.sent else str(each)
            for each in self.not_heard
        ]
        sentences = (
            f"Heard: {len(self.heard)} of {count_text(total, 'unit')}.",
            f"Not heard: {', '.join(missing)}." if missing else "",
            f"Not called: {', '.join(map(str, self.not_called))}." if self.not_called else "",
        )
        return " ".join(filter(None, sentences))


def rolls_of(outage: Outage) -> list[Roll]:
    roll_calls = list(outage.roll_calls.prefetch_related("entries"))
    rolls = []
    for roll_call in roll_calls:
        entries = roll_call.entries.all()
        heard, not_heard, not_called = (
            [entry for entry in entries if entry.result == result]
            for result in (RollEntry.Result.HEARD, RollEntry.Result.NOT_HEARD, "")
        )
        is_in_effect = outage.is_open and roll_call == roll_calls[-1]
        rolls.append(Roll(roll_call, heard, not_heard, not_called, is_in_effect))
    return rolls


def silences(entries: Iterable[JournalEntry]) -> list[str]:
    """Return a sentence for each time that a unit was not heard, starting with those never found.

    `entries` are those of the outage's log. A roll call itself keeps only each unit's last result.
    """
    in_order = sorted(
        {each for each in entries if each.type in ("roll.mark", "undo")}, key=lambda each: each.seq
    )
    undone = undoings(in_order)
    missing: dict[str, datetime] = {}
    found = []
    for entry in in_order:
        if entry.type == "undo" or entry.action_id in undone:
            continue
        for change in on_units(entry.changes, What.ROLL_CALL):
            if change["value"] == RollEntry.Result.NOT_HEARD:
                missing.setdefault(change["unit"], entry.at)
            elif since := missing.pop(change["unit"], None):
                length = f" ({length_text(entry.at - since)} later)" if entry.at > since else ""
                found.append(
                    f"{change['unit']} was not heard {moment_text(since)}, "
                    f"and was heard {clock.text_beside(entry.at, since)}{length}."
                )
    never_found = (
        f"{unit} was not heard {moment_text(since)}, and is not recorded as found."
        for unit, since in missing.items()
    )
    return [*never_found, *found]


def signals_of(outage: Outage) -> list[Signal]:
    return list(Signal.objects.filter(card__outage=outage).select_related("card"))


def signal_gaps(signals: Iterable[Signal], entries: Iterable[JournalEntry]) -> Iterator[tuple[Signal, str]]:
    """Yield each signal's scripts that were not broadcast. `entries` are those of the outage's log."""
    started = {
        uuid.UUID(str(entry.sent["signal"]).strip())
        for entry in entries
        if entry.type == "signal.read" and str(entry.sent["script"]).strip().lower() == "start"
    }
    for signal in signals:
        if signal.added_by not in started:
            yield signal, "Its start was not marked as broadcast."
        elif signal.is_correction:
            yield signal, "Its correction was not marked as broadcast."
        if signal.lifted and signal.unread:
            yield signal, "Its cancellation was not marked as broadcast."
