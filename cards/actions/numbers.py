"""Issues report numbers one at a time, and never issues the same number twice."""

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
from outages.checklist import PLACEHOLDERS_CHANGED
from outages.models import Outage


class NextForm(Envelope):
    number = Text(
        max_length=40, error_messages={"required": "Enter the number that CAD would have issued next."}
    )


def set_next(work: Work) -> None:
    outage = work.outage()
    store_next_number(work, outage.number, read_next(work.data["number"], outage))


def undo_set_next(work: Work, was: str | None, value: str) -> None:
    """Undo setting the next report number, provided that it has not changed since."""
    assert work.outcome.outage is not None
    if not NextReportNumber.objects.filter(outage=work.outcome.outage, number=value).exists():
        raise Conflict(
            {"action": ["The next report number has changed since then. Enter the correct one instead."]}
        )
    store_next_number(work, work.outcome.outage, was)


def read_next(typed: str, outage: Outage | None) -> str:
    """Parse a typed report number. Its year may be this year, or last year if the outage began then."""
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
        is_reserved = _check_reissue(card, number)
    else:
        number, next_number = next_for(card)
        if next_number:
            store_next_number(work, card.outage_id, next_number)
        is_reserved = not (next_number or card.outage.is_drill)
    ReportNumber.objects.create(number=number, card=card, reserved=is_reserved)
    work.set_field(card, "report_number", number)
    work.outcome.answer["report_number"] = number
    work.outcome.subjects.add(PLACEHOLDERS_CHANGED)


def _check_reissue(card: Card, number: str) -> bool:
    """Check that a number lost in a restore can be issued again, and return whether it is a reserved one."""
    if duplicate := ReportNumber.objects.filter(number=number).first():
        raise Conflict(
            {
                "card": [
                    f"{number} was issued to {card}, but after the restore it was also issued to "
                    f"{duplicate.card}."
                ]
            }
        )
    if card.report_number:
        raise Conflict(
            {"card": [f"{number} was issued to {card}, but that card now has {card.report_number}."]}
        )
    numbering = Numbering.current()
    return report_numbers.is_within(number, numbering.reserved_first, numbering.reserved_last)


def next_for(card: Card) -> tuple[str, str | None]:
    """Return the number that the card would get, and the number after it in CAD's series.

    The second value is None for a reserved number or a drill's number.
    """
    if card.report_number:
        raise Conflict({"card": [f"{card} already has report number {card.report_number}."]})
    if card.outage.is_drill:
        number = _first_unused(
            f"{DRILL_SERIES}-R{ReportNumber.objects.filter(card__outage__is_drill=True).count() + 1:04}"
        )
        return number, None
    numbering, year = Numbering.current(), timezone.localtime(clock.now()).year
    if numbering.is_suspended:
        message = (
            "Report numbers are suspended after a restore, "
            "until a commander or supervisor confirms the next one."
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
        advice = "Enter CAD's next number under Copy from CAD, or ask a supervisor to reserve more in Setup."
        raise Conflict({"card": [f"The reserved report numbers are used up. {advice}"]})
    return number, None


def _first_unused(number: str, pattern: str = "", year: int = 0) -> str:
    """Return the first unused number from this one on. A number typed onto a card counts as used."""
    while (
        ReportNumber.objects.filter(number=number).exists()
        or Card.objects.filter(report_number__iexact=number, outage__is_drill=False).exists()
    ):
        number = report_numbers.following(number, pattern, year)
    return number


def store_next_number(work: Work, outage: int, number: str | None) -> None:
    """Set the outage's next report number. Passing None removes it."""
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
