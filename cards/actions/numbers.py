"""Issuing report numbers, one at a time and never twice."""

from django.utils import timezone

from cards import report_numbers
from cards.actions.forms import OnCard
from cards.actions.work import Work
from cards.changes import What
from cards.models import Card, NextReportNumber, Numbering, ReportNumber
from cards.vocabulary import DRILL_SERIES
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Action, Actor, Conflict, Invalid, Outcome, record
from dispatchfallback.core.actions.fields import Envelope, Text
from dispatchfallback.core.administration import differences
from dispatchfallback.core.changes import Change
from outages import subjects as outage_subjects
from outages.checklist import NEW_FACTS
from outages.models import Outage


class NextForm(Envelope):
    number = Text(
        max_length=40, error_messages={"required": "Give the number that CAD would have issued next."}
    )


def set_next(work: Work) -> None:
    outage = work.outage()
    move_on(work, outage.number, read_next(work.data["number"], outage))


def take_back_next(work: Work, was: str | None, value: str) -> None:
    assert work.outcome.outage is not None
    if not NextReportNumber.objects.filter(outage=work.outcome.outage, number=value).exists():
        raise Conflict({"action": ["The next report number has moved on since. Give the right one afresh."]})
    move_on(work, work.outcome.outage, was)


def read_next(typed: str, outage: Outage | None) -> str:
    now = clock.now()
    years = {timezone.localtime(time).year for time in (now, outage.started if outage else now)}
    try:
        return report_numbers.read(
            typed, Numbering.current().pattern, {year for year in years if year >= max(years) - 1}
        )
    except report_numbers.BadNumber as error:
        raise Invalid({"number": [str(error)]}) from None


class IssueForm(OnCard):
    pass


def issue(work: Work) -> None:
    card = work.card()
    if number := work.action.earlier.get("report_number"):
        is_reserved = _take_again(card, number)
    else:
        number, after = next_for(card)
        if after:
            move_on(work, card.outage_id, after)
        is_reserved = not (after or card.outage.is_drill)
    ReportNumber.objects.create(number=number, card=card, reserved=is_reserved)
    work.set_field(card, "report_number", number)
    work.outcome.answer["report_number"] = number
    work.outcome.subjects.add(NEW_FACTS)


def _take_again(card: Card, number: str) -> bool:
    """For a number that a restore had lost. Returns whether it is a reserved one."""
    if twin := ReportNumber.objects.filter(number=number).first():
        raise Conflict(
            {"card": [f"{number} was issued to {card}, and since the restore also to {twin.card}."]}
        )
    if card.report_number:
        raise Conflict(
            {"card": [f"{number} was issued to {card}, which has since had {card.report_number}."]}
        )
    numbering = Numbering.current()
    return report_numbers.is_within(number, numbering.reserved_first, numbering.reserved_last)


def next_for(card: Card) -> tuple[str, str | None]:
    """The number that the card would get, and CAD's next after that; or None, if it is a reserved one."""
    if card.report_number:
        raise Conflict({"card": [f"{card} has report number {card.report_number} already."]})
    if card.outage.is_drill:
        number = _first_unused(
            f"{DRILL_SERIES}-R{ReportNumber.objects.filter(card__outage__is_drill=True).count() + 1:04}"
        )
        return number, None
    numbering, year = Numbering.current(), timezone.localtime(clock.now()).year
    if numbering.is_suspended:
        message = (
            "Report numbers are suspended after a restore, until a watch commander confirms the next one."
        )
        raise Conflict({"card": [message]})
    if from_cad := NextReportNumber.usable(card.outage):
        number = _first_unused(
            report_numbers.as_of(from_cad.number, numbering.pattern, year), numbering.pattern, year
        )
        return number, report_numbers.following(number, numbering.pattern, year)
    block = numbering.reserved_first, numbering.reserved_last
    latest = ReportNumber.objects.filter(reserved=True).order_by("pk").values_list("number", flat=True).last()
    number = _first_unused(latest if latest and report_numbers.is_within(latest, *block) else block[0])
    if not report_numbers.is_within(number, *block):
        advice = "Give CAD's next number under Copy from CAD, or have a supervisor reserve more under Set-up."
        raise Conflict({"card": [f"The reserved report numbers are used up. {advice}"]})
    return number, None


def _first_unused(number: str, pattern: str = "", year: int = 0) -> str:
    """Numbers written on cards by hand count as used too."""
    while (
        ReportNumber.objects.filter(number=number).exists()
        or Card.objects.filter(report_number__iexact=number, outage__is_drill=False).exists()
    ):
        number = report_numbers.following(number, pattern, year)
    return number


def move_on(work: Work, outage: int, number: str | None) -> None:
    was = NextReportNumber.objects.filter(outage=outage).values_list("number", flat=True).first()
    NextReportNumber.objects.filter(outage=outage).delete()
    if number:
        NextReportNumber.objects.create(outage_id=outage, number=number, given=work.action.now)
    work.outcome.changes.append(Change(what=What.NEXT_REPORT_NUMBER, was=was, value=number))
    work.outcome.subjects.add(outage_subjects.OUTAGE(outage))


def save_numbering(*, numbering: Numbering, actor: Actor) -> None:
    def apply(action: Action) -> Outcome:
        changes = differences(Numbering.current(), numbering, ("pattern", "reserved_first", "reserved_last"))
        numbering.is_suspended = Numbering.current().is_suspended
        numbering.save()
        return Outcome(changes=changes)

    record(Action(type="numbering.save", actor=actor), apply)
