"""Previews and suggestions for what is being typed.

These views change nothing. They use POST only to keep the typed text out of URLs and logs.
"""

from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from cards import nearby, suggestions
from cards.command_line import answers
from cards.command_line.board_context import BoardContext, title
from cards.fields import FIELDS
from cards.reference import Reference
from cards.vocabulary import NOTE_LIMIT, code
from dispatchfallback.core.access import actor_of, signed_in
from dispatchfallback.core.models import User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.views.errors import problem


@signed_in(Permission.WORK_CARDS, "POST", locks=False)
def command(request: HttpRequest, user: User) -> HttpResponse:
    line = _typed(request, "line")
    if len(line) > NOTE_LIMIT:
        return problem(request, 422, f"A command can have at most {NOTE_LIMIT:,} characters.")
    return JsonResponse(answers.answer(line, BoardContext(actor_of(request, user), _typed(request, "card"))))


@signed_in(Permission.WORK_CARDS, "POST", locks=False)
def suggest(request: HttpRequest, user: User) -> HttpResponse:
    field, text = _typed(request, "field"), _typed(request, "text")[: FIELDS["location"].limit]
    reference = Reference()
    choices = suggestions.for_field(field, text, reference)
    answer: dict[str, Any] = {}
    if field == "card":
        cards = BoardContext(actor_of(request, user)).open_cards
        matches = [card for card in cards if code(text).lstrip("#") in code(title(card))]
        choices = {card.short_number: title(card) for card in matches[: suggestions.MAX_SHOWN]}
    elif field == "call_type":
        call_type = reference.call_type(text)
        answer["brings"] = {"priority": call_type.priority if call_type else ""}
    elif field == "location":
        # A call that is being finished after a hold is not a duplicate of itself.
        this_card = _typed(request, "card")
        duplicates = [card for card in nearby.possible_duplicates(text) if card.number != this_card]
        context = {
            "may": {"past_cards": user.may(Permission.PAST_CARDS)},
            "hazards": reference.hazards.at(text),
            "duplicates": [(card, nearby.shares_only_a_street(text, card)) for card in duplicates],
            "earlier": [
                card
                for card in nearby.earlier_calls(text)
                if card not in duplicates and card.number != this_card
            ],
        }
        answer["brings"] = {"district": reference.district_at(text)}
        answer["hints"] = render_to_string("cards/hints.html", context)
    return JsonResponse(
        {**answer, "choices": [{"text": choice, "label": label} for choice, label in choices.items()]}
    )


def _typed(request: HttpRequest, name: str) -> str:
    return request.POST.get(name, "").replace("\x00", "")
