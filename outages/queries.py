"""Read-only lookups of outages, drills and failures."""

from collections.abc import Iterator

from django.db.models import Case, QuerySet, When

from dispatchfallback.core import journal, prepared
from dispatchfallback.core.actions import Invalid
from dispatchfallback.core.models import JournalEntry
from outages import subjects
from outages.models import Failure, Outage
from outages.procedures.definitions import Rule


@prepared.query
def _not_ended() -> QuerySet[Outage]:
    """Select the running drill and then the open real outage. There is at most one of each."""
    return Outage.objects.filter(ended=None).order_by("-is_drill")


@prepared.query
def _with_number(number: int) -> QuerySet[Outage]:
    return Outage.objects.filter(number=number)


@prepared.query
def _failures_in_effect(outage: int | None) -> QuerySet[Failure]:
    return Failure.objects.filter(outage=outage, restored=None)


def open_outage() -> Outage | None:
    """Return the real outage that is open, if any. This never returns a drill."""
    return next((each for each in _not_ended() if not each.is_drill), None)


def running_drill() -> Outage | None:
    return next((each for each in _not_ended() if each.is_drill), None)


def on_screen() -> Outage | None:
    """Return the drill or outage that every screen shows.

    A running drill comes first. It cannot hide real work, because a real call or declaration ends the drill.
    """
    return prepared.first(_not_ended())


def latest_first() -> QuerySet[Outage]:
    """Return the running drill, the open outage, and then the rest by start time, latest first."""
    rank = Case(When(ended=None, is_drill=True, then=0), When(ended=None, then=1), default=2)
    return Outage.objects.order_by(rank, "-started", "-number")


def outage_by_number(number: int | str) -> Outage:
    """Return the outage with this number, or raise `Invalid` with a list of the numbers that exist."""
    text = str(number).strip()
    if text.isdecimal() and len(text) < 10 and (outage := prepared.first(_with_number(int(text)))):
        return outage
    numbers = ", ".join(
        str(each) for each in Outage.objects.order_by("number").values_list("number", flat=True)
    )
    advice = f"The outages are: {numbers}." if numbers else "There are none yet."
    raise Invalid({"outage": [f"There is no outage “{text}”. {advice}"]})


def outage_by_number_or_latest(number: str | None) -> Outage | None:
    """Return the outage or drill with this number or, with no number, the latest real outage."""
    return outage_by_number(number) if number else latest_first().filter(is_drill=False).first()


def failures_in_effect(outage: Outage | int | None) -> list[Failure]:
    """Return the outage's failures that are in effect, meaning not yet restored."""
    return _failures_in_effect(outage.number if isinstance(outage, Outage) else outage)


def failure_with_rule(rule: Rule | str, outage: Outage | int | None) -> Failure | None:
    """Return a failure in effect whose level has this rule, if there is one."""
    return next((failure for failure in failures_in_effect(outage) if rule in failure.level.rules), None)


def cad_failures(outage: Outage | None) -> list[Failure]:
    """Return a failure for each time that CAD went down in this outage, whether or not it was restored."""
    failures = (
        Failure.objects.filter(outage=outage).select_related("outage").prefetch_related("marks", "history")
    )
    return [each for each in failures if Rule.CAD_DOWN in each.level.rules]


def log_of(outage: Outage | None) -> Iterator[tuple[JournalEntry, str]]:
    """Yield each line of the outage's log, with the journal entry that wrote it."""
    for entry in journal.about(subjects.LOG(outage and outage.number)):
        yield from ((entry, change["value"]) for change in entry.changes if change["what"] == "log")
