"""The board, the wall display, and the pages that show or list cards."""

from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django_htmx.middleware import HtmxDetails

from cards import feeds, flags, formats, panel, past, queries
from cards.command_line.verbs import STAMP_OF, VERBS, WORDS
from cards.filters import CardFilter
from cards.models import Card
from cards.reference import Reference
from dispatchfallback.core import journal
from dispatchfallback.core.access import by_token, signed_in
from dispatchfallback.core.models import User
from dispatchfallback.core.roles import Permission
from outages.views.outage_choice import chosen_outage, outage_picker

CARDS_PER_PAGE = 200
CARDS_FOUND = 20
WINDOWS = {"pending": "Pending calls", "active": "Active calls", "units": "Unit monitor"}


@signed_in(Permission.WATCH_BOARD, locks=False)
def console(request: HttpRequest, user: User) -> HttpResponse:
    return _console(request, user, {})


@signed_in(Permission.WORK_CARDS, locks=False)
def card_page(request: HttpRequest, user: User, number: str) -> HttpResponse:
    """Renders the console with this card open, or only the card for an htmx request."""
    # Read the sequence number first, so that a change made during rendering is sent again rather than missed.
    context = {"seq": journal.head(), **panel.context_for(_card(user, number))}
    if HtmxDetails(request):
        return render(request, "cards/card.html", context)
    return _console(request, user, context)


def _console(request: HttpRequest, user: User, context: dict[str, Any]) -> HttpResponse:
    context = feeds.BOARD.page(user) | context
    if not user.may(Permission.WORK_CARDS):
        return render(request, "cards/board.html", context)
    return render(request, "cards/console.html", context | command_help())


def command_help() -> dict[str, Any]:
    """Returns the template context for the list of commands and for the browser's offline parser."""
    words = WORDS | Reference().aliases
    return {
        "verbs": [(verb, [word for word in words if words[word] == name]) for name, verb in VERBS.items()],
        "language": {
            "words": words,
            "own": [word for word, name in words.items() if name != WORDS.get(word)],
            "verbs": {name: vars(verb) for name, verb in VERBS.items()},
            "stamps": STAMP_OF,
        },
    }


@signed_in(Permission.WATCH_BOARD, locks=False)
def window(request: HttpRequest, user: User, name: str) -> HttpResponse:
    """Renders one of the board's lists by itself, for a second screen."""
    if name not in WINDOWS:
        raise Http404(f"The windows are: {', '.join(WINDOWS)}.")
    template = "cards/window.html" if user.may(Permission.WORK_CARDS) else "cards/board.html"
    return render(request, template, feeds.BOARD.page(user) | {"window": name, "window_title": WINDOWS[name]})


@signed_in(Permission.WATCH_BOARD, locks=False)
def wall(request: HttpRequest, user: User) -> HttpResponse:
    """Renders the wall display. Anyone can walk past it, so it shows only what a viewer may see."""
    return render(request, "cards/board.html", feeds.WALL.page(user) | {"wall": True})


@signed_in(Permission.WORK_CARDS, locks=False)
def all_cards(request: HttpRequest, user: User) -> HttpResponse:
    """Renders a page of the outage's cards, or only the first few rows for an htmx request."""
    outage, is_part = chosen_outage(request), bool(HtmxDetails(request))
    if outage and request.GET.get("outage"):
        past.require_access(user, outage)
    elif outage and past.is_closed_to(user, outage):
        outage = None
    form, cards = CardFilter(request.GET, outage), queries.whole_cards().filter(outage=outage)
    cards = form.apply(cards).reverse() if form.is_valid() else cards.none()
    page = Paginator(cards, CARDS_FOUND if is_part else CARDS_PER_PAGE).get_page(request.GET.get("page"))
    reference = Reference()
    context = {"form": form, "page": page, "rows": [(card, flags.flags_of(card, reference)) for card in page]}
    if is_part:
        return render(request, "cards/search_results.html", context)
    picker = outage_picker(outage)
    picker["outages"] = [each for each in picker["outages"] if not past.is_closed_to(user, each)]
    return render(request, "cards/all_cards.html", picker | context)


@by_token(Permission.WORK_CARDS)
def card_as_json(request: HttpRequest, user: User, number: str) -> HttpResponse:
    return JsonResponse(formats.as_json(_card(user, number), Reference()))


def _card(user: User, number: str) -> Card:
    if card := queries.find(number):
        past.require_access(user, card.outage)
        return card
    raise Http404(f"There is no card {number}.")
