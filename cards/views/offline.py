"""Serves what a browser caches so that it can open a page while the server is down."""

from pathlib import Path

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from cards import copies
from cards.reference import Reference
from cards.views import pages
from dispatchfallback.core.access import public, signed_in
from dispatchfallback.core.live.feeds import by_region, rendered
from dispatchfallback.core.models import User
from dispatchfallback.core.roles import Permission

_TEMPLATES = {"board": "cards/console.html", "relay": "cards/relay.html"}


@signed_in(Permission.WORK_CARDS, locks=False)
def empty_page(request: HttpRequest, user: User, name: str) -> HttpResponse:
    """Renders a page with no calls and no outage, because the cached copy may not be opened for days."""
    if name not in _TEMPLATES:
        raise Http404("Only the board and the relay page work offline.")
    regions = by_region(
        [rendered("outages/banner.html", "outage-banner", "outage"), copies.of_lists(Reference())]
    )
    return render(request, _TEMPLATES[name], {"seq": "", "regions": regions, **pages.command_help()})


@public
def worker(request: HttpRequest) -> HttpResponse:
    """Serves the service worker from the site's root, because it controls only the URLs below its own."""
    return HttpResponse(
        Path(settings.ASSETS, "static/core/worker.js").read_bytes(), content_type="text/javascript"
    )
