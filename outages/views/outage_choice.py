"""Helps a page choose which outage to show."""

from typing import Any

from django.http import Http404, HttpRequest

from dispatchfallback.core.actions import Refusal
from outages import queries
from outages.models import Outage


def chosen_outage(request: HttpRequest) -> Outage | None:
    """Return the outage in the query string, or else the running drill, or else the latest real outage."""
    try:
        number = request.GET.get("outage")
        return (None if number else queries.running_drill()) or queries.outage_by_number_or_latest(number)
    except Refusal as refusal:
        raise Http404(str(refusal)) from None


def outage_picker(outage: Outage | None) -> dict[str, Any]:
    """Return the template context for outages/picker.html."""
    return {"outage": outage, "outages": queries.latest_first()}
