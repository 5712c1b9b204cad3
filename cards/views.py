from collections import defaultdict
from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django_htmx.middleware import HtmxDetails

from cards import board, flags, formats, panel, queries
from cards.models import Card
from dispatchfallback.core import journal
from dispatchfallback.core.access import by_token, signed_in
from dispatchfallback.core.live.feeds import Part
from dispatchfallback.core.models import User
from dispatchfallback.core.roles import Permission
from outages.views import chosen_outage, outage_picker

CARDS_PER_PAGE = 200


@signed_in(Permission.WATCH_BOARD)
def console(request: HttpRequest, user: User) -> HttpResponse:
    return _console(request, user, {"seq": journal.head()})


@signed_in(Permission.WORK_CARDS)
def card_page(request: HttpRequest, user: User, number: str) -> HttpResponse:
    """The console with this card open, or for htmx the card alone."""
    # The sequence number first: a change that lands during the rendering is then sent again, not missed.
    context = {"seq": journal.head(), **panel.context_for(_card(number))}
    if HtmxDetails(request):
        return render(request, "cards/card.html", context)
    return _console(request, user, context)


def _console(request: HttpRequest, user: User, context: dict[str, Any]) -> HttpResponse:
    regions: dict[str | None, list[Part]] = defaultdict(list)
    for part in sorted(board.whole(board.audience_of(user)), key=lambda part: part.order):
        regions[part.region].append(part)
    return render(request, "cards/console.html", {**context, "regions": dict(regions)})


@signed_in(Permission.WORK_CARDS)
def all_cards(request: HttpRequest, user: User) -> HttpResponse:
    outage = chosen_outage(request)
    cards = queries.whole_cards().filter(outage=outage).reverse()
    page = Paginator(cards, CARDS_PER_PAGE).get_page(request.GET.get("page"))
    rows = [(card, flags.flags_of(card)) for card in page]
    return render(request, "cards/all_cards.html", {**outage_picker(outage), "page": page, "rows": rows})


@by_token(Permission.WORK_CARDS)
def card_as_json(request: HttpRequest, user: User, number: str) -> HttpResponse:
    return JsonResponse(formats.as_json(_card(number)))


def _card(number: str) -> Card:
    if card := queries.find(number):
        return card
    raise Http404(f"There is no card {number}.")
