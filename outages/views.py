"""Choosing the outage that a page is about."""

from typing import Any

from django.http import Http404, HttpRequest

from dispatchfallback.core.actions import Refusal
from outages import queries
from outages.models import Outage


def chosen_outage(request: HttpRequest) -> Outage | None:
    try:
        return queries.numbered_or_latest(request.GET.get("outage"))
    except Refusal as refusal:
        raise Http404(str(refusal)) from None


def outage_picker(outage: Outage | None) -> dict[str, Any]:
    """The context for outages/picker.html."""
    return {"outage": outage, "outages": queries.latest_first()}
