from collections.abc import Iterator

from django.db.models import Case, QuerySet, When

from dispatchfallback.core import journal, prepared
from dispatchfallback.core.actions import Invalid
from dispatchfallback.core.models import JournalEntry
from outages import subjects
from outages.models import Failure, Outage
from outages.procedures.shapes import Rule


@prepared.query
def _not_ended() -> QuerySet[Outage]:
    """At most a drill, then a real one."""
    return Outage.objects.filter(ended=None).order_by("-is_drill")


@prepared.query
def _with_number(number: int) -> QuerySet[Outage]:
    return Outage.objects.filter(number=number)


@prepared.query
def _standing(outage: int | None) -> QuerySet[Failure]:
    return Failure.objects.filter(outage=outage, restored=None)


def open_outage() -> Outage | None:
    """The real one."""
    return next((each for each in _not_ended() if not each.is_drill), None)


def running_drill() -> Outage | None:
    return next((each for each in _not_ended() if each.is_drill), None)


def on_screen() -> Outage | None:
    """What every screen shows. Anything real ends a drill, so a drill that is running hides nothing."""
    return prepared.first(_not_ended())


def latest_first() -> QuerySet[Outage]:
    """What is on screen, then past outages and drills by when they began, whenever they were loaded."""
    place = Case(When(ended=None, is_drill=True, then=0), When(ended=None, then=1), default=2)
    return Outage.objects.order_by(place, "-started", "-number")


def numbered(number: int | str) -> Outage:
    text = str(number).strip()
    if text.isdecimal() and len(text) < 10 and (outage := prepared.first(_with_number(int(text)))):
        return outage
    known = ", ".join(
        str(each) for each in Outage.objects.order_by("number").values_list("number", flat=True)
    )
    advice = f"The outages are: {known}." if known else "There are none yet."
    raise Invalid({"outage": [f"There is no outage “{text}”. {advice}"]})


def numbered_or_latest(number: str | None) -> Outage | None:
    """A drill is given only when it is asked for by number."""
    return numbered(number) if number else latest_first().filter(is_drill=False).first()


def standing(outage: Outage | int | None) -> list[Failure]:
    return _standing(outage.number if isinstance(outage, Outage) else outage)


def in_force(rule: Rule | str, outage: Outage | int | None) -> Failure | None:
    return next((failure for failure in standing(outage) if rule in failure.level.rules), None)


def cad_failures(outage: Outage | None) -> list[Failure]:
    """Every time that CAD went down in this outage, restored or not."""
    found = (
        Failure.objects.filter(outage=outage).select_related("outage").prefetch_related("marks", "history")
    )
    return [each for each in found if Rule.CAD_DOWN in each.level.rules]


def log_of(outage: Outage | None) -> Iterator[tuple[JournalEntry, str]]:
    """Each line of its log, with the entry that wrote it."""
    for entry in journal.about(subjects.LOG(outage and outage.number)):
        yield from ((entry, change["value"]) for change in entry.changes if change["what"] == "log")
