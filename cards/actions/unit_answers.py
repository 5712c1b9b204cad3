"""Actions that record the units that answer a Code 10, and that end one when nobody is sent."""

from cards.actions import no_units
from cards.actions.forms import CallSign, OnCard, card_text
from cards.actions.work import Work
from cards.changes import CardChange
from cards.models import Card
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Text
from outages.actions.work import TimedForm

MAX_ANSWERS = 30


def _code_name(work: Work, card: Card) -> str:
    if alert := no_units.in_effect(card):
        return str(alert["name"])
    radio = work.reference.radio
    return radio.details["no_units_code"].value if radio else "the broadcast"


class AnswerForm(OnCard, TimedForm):
    unit = CallSign()
    location = card_text("location")


def record_answer(work: Work) -> None:
    """Record where a unit says that it is. A unit's second answer replaces its first on the card."""
    card = work.card()
    name, call_sign = _code_name(work, card), work.call_sign(card.outage_id, work.data["unit"])
    if not card.broadcast:
        raise Conflict({"card": [f"{card} has not been broadcast for any unit to take."]})
    if card.closed and not work.action.late:
        raise Conflict({"card": [f"{card} is closed. Reopen it if it still needs a unit."]})
    others = [each for each in card.answers if each["unit"] != call_sign]
    if len(others) >= MAX_ANSWERS:
        raise Invalid({"unit": [f"A card holds at most {MAX_ANSWERS} answers. Put this one in a note."]})
    unit, location = work.board_unit(card.outage_id, call_sign), " ".join(work.data["location"].split())
    calls = [each.card for each in (unit.assignments if unit else ()) if each.card != card]
    answer: dict[str, object] = {
        "unit": call_sign,
        "location": location,
        "at": clock.iso(work.when((card.received, None)).instant),
        "calls": [each.number for each in calls],
        "was_on": " and ".join(f"#{each.short_number} {each.call_type}".strip() for each in calls),
    }
    sentence = f"{call_sign} answered {name} {f'from {location}' if location else 'with no location'}"
    # The answer keeps its place, so that no Send button moves under the pointer.
    replaced = [answer if each["unit"] == call_sign else each for each in card.answers]
    _set_answers(work, card, replaced if answer in replaced else [*replaced, answer], sentence)


def _set_answers(work: Work, card: Card, answers: list[dict[str, object]], sentence: str) -> None:
    no_units.log(work, card, sentence, answers_were=card.answers, answers=answers)
    card.answers = answers
    card.save(update_fields=["answers"])


def undo_answer(work: Work, card: Card, change: CardChange) -> None:
    """Take back one unit's answer, and leave those of the units that have answered since."""
    answer = next((each for each in change["answers"] if each not in change["answers_were"]), None)
    if answer is None:
        return
    if answer not in card.answers:
        raise Conflict(
            {"action": [f"{answer['unit']} has answered again since then, so this cannot be undone."]}
        )
    earlier = [each for each in change["answers_were"] if each["unit"] == answer["unit"]]
    answers = [kept for each in card.answers for kept in (earlier if each == answer else [each])]
    _set_answers(work, card, answers, f"Undone: {change['value']}")


class EndForm(OnCard):
    reason = Text(required=False, max_length=500)


def end_broadcast(work: Work) -> None:
    card = work.card()
    if not no_units.in_effect(card):
        raise Conflict({"card": [f"The broadcast for {card} is not in effect."]})
    no_units.end(work, card, work.data["reason"] or "no unit was sent")
