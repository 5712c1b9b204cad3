"""The report's tables of levels and response times."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from cards.reference import Reference
from catchup.review import figures
from catchup.review.figures import Timing, length_text, response_time_text
from catchup.review.tables import Section
from dispatchfallback.core import clock
from outages.models import Failure


def level_periods(failure: Failure) -> Iterator[tuple[str, datetime, datetime | None]]:
    """Yield each level of a failure, with its start and end. The end is None if it was never restored."""
    history = list(failure.history.all())
    for change, after in zip(history, [*history[1:], None], strict=False):
        if change.level_id:
            yield failure.procedure.levels[change.level_id].name, change.at, after.at if after else None


def unrestored_text(failure: Failure) -> str:
    """Describe a failure that was never restored. Only a drill can end while one is in effect."""
    return "not restored when the drill ended" if failure.outage.ended else "still in effect"


def levels(failures: list[Failure]) -> Section:
    periods = [(*period, failure) for failure in failures for period in level_periods(failure)]
    rows = [
        (
            name,
            clock.full_text(began),
            clock.full_text(ended) if ended else unrestored_text(failure).capitalize(),
            length_text(ended - began) if ended else "",
        )
        for name, began, ended, failure in sorted(periods, key=lambda each: each[1])
    ]
    return Section(
        "Levels over time",
        (("Level", 3), ("From", 2), ("Until", 2), ("Duration", 1.5)),
        rows,
        "No failure was declared.",
    )


def by_priority(timings: Sequence[Timing], reference: Reference) -> list[Section]:
    """Return the two tables of response times."""
    by_name: dict[str, list[Timing]] = {}
    for each in timings:
        by_name.setdefault(each.priority, []).append(each)
    groups: list[tuple[str, Sequence[Timing]]] = [
        (name or "No priority", by_name[name]) for name in sorted(by_name, key=reference.rank)
    ]
    groups += [("All", timings)] if timings else []
    columns = (
        ("Priority", 1),
        ("Calls timed", 1),
        ("Median", 1),
        ("90th percentile", 1),
        ("Calls not timed", 1),
    )
    not_timed = (
        "A call is not timed if a time is missing or out of order, if an officer initiated it, if it began "
        "in CAD, or if a unit put itself on the call before any unit was dispatched."
    )
    sections = []
    for title, interval, note in (
        (
            "Received to dispatch",
            "to_dispatch",
            f"The time from receiving the call to dispatching the first unit. {not_timed}",
        ),
        (
            "Dispatch to arrival",
            "to_arrival",
            "The time from the first dispatch to the first arrival of any unit. The same rules decide which "
            "calls are timed.",
        ),
    ):
        spreads = [
            (name, figures.spread(getattr(each, interval) for each in group)) for name, group in groups
        ]
        rows = [
            (
                name,
                str(spread.calls),
                response_time_text(spread.median),
                response_time_text(spread.ninetieth),
                str(spread.untimed),
            )
            for name, spread in spreads
        ]
        sections.append(Section(title, columns, rows, "There were no calls.", [note]))
    return sections
