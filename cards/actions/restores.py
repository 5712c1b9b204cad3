"""Prevents reused numbers after a restore, when the server cannot know which were issued since the backup."""

from django.db.models import Max
from django.utils import timezone

from cards import report_numbers
from cards.actions import numbers
from cards.actions.work import Work
from cards.models import Numbering, ReportNumber, Series
from cards.vocabulary import DRILL_SERIES
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Envelope, Text
from dispatchfallback.core.live.feeds import REDRAW
from dispatchfallback.core.models import Agency
from outages import queries


def skip_numbers_after_restore(agency: Agency) -> None:
    """Skip card numbers ahead, and suspend report numbers.

    A restore also changes the prefix, but that is not enough, because only the count is said on the radio.
    """
    year = f"{timezone.localtime(clock.now(), agency.zone):%y}"
    last = Series.objects.filter(name__endswith=year).aggregate(last=Max("last"))["last"] or 0
    Series.objects.update_or_create(name=f"{agency.site_prefix}{year}", defaults={"last": _skip_ahead(last)})
    for drills in Series.objects.filter(name=DRILL_SERIES):
        drills.last = _skip_ahead(drills.last)
        drills.save()
    Numbering.objects.update_or_create(pk=1, defaults={"is_suspended": True})


def _skip_ahead(count: int) -> int:
    """Return the first multiple of 1,000 that is at least 500 above the count."""
    return (count + 1499) // 1000 * 1000


class ResumeForm(Envelope):
    number = Text(
        max_length=40, error_messages={"required": "Enter the first number that you are sure is unused."}
    )


def resume(work: Work) -> None:
    numbering, typed, outage = Numbering.current(), work.data["number"].upper(), queries.open_outage()
    if not numbering.is_suspended:
        raise Conflict({"number": ["Report numbers are not suspended."]})
    block = numbering.reserved_first, numbering.reserved_last
    is_reserved = any(map(str.isdigit, typed)) and report_numbers.is_within(typed, *block)
    if not is_reserved and outage is None:
        raise Invalid(
            {"number": [f"No outage is open, so enter the next reserved number ({' to '.join(block)})."]}
        )
    number = typed if is_reserved else numbers.read_next(typed, outage)
    if used := ReportNumber.objects.filter(number=number).first():
        raise Conflict({"number": [f"{number} was issued to {used.card}. Enter a later number."]})
    if is_reserved:
        numbering.reserved_first = number
    numbering.is_suspended = False
    numbering.save()
    if outage:
        work.outcome.outage = outage.number
        numbers.store_next_number(work, outage.number, None if is_reserved else number)
    work.write_to_log(f"Report numbers continue from {number}")
    work.outcome.subjects.add(REDRAW)
