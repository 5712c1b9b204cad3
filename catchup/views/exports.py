"""The Print and export page, and the file downloads."""

from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from cards import queries
from cards.filters import CardFilter
from cards.models import Card
from catchup.exports import CONTENT_TYPES, EXPORTS, ExportRequest
from catchup.models import Batch
from catchup.paper import stack
from dispatchfallback.core.access import require_permission, signed_in
from dispatchfallback.core.actions import Refusal
from dispatchfallback.core.models import Agency, User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.views.errors import problem
from dispatchfallback.core.views.files import attachment
from outages.views.outage_choice import chosen_outage, outage_picker


@signed_in(Permission.EXPORT)
def exports(request: HttpRequest, user: User) -> HttpResponse:
    outage = chosen_outage(request)
    counts = Card.objects.filter(outage=outage).aggregate(total=Count("pk"), done=Count("closed"))
    context = {
        **outage_picker(outage),
        "total": counts["total"],
        "still_open": counts["total"] - counts["done"],
        "batches": Batch.objects.filter(outage=outage).defer("content"),
    }
    return render(request, "catchup/exports.html", context)


@signed_in(Permission.READ_LISTS)
def download(request: HttpRequest, user: User, what: str, file_format: str) -> HttpResponse:
    export = EXPORTS.get(what)
    if export is None or file_format not in export.formats:
        raise Http404(f"There is no export called {what}.{file_format}.")
    require_permission(user, export.permission)
    outage = chosen_outage(request)
    order = ExportRequest(
        Agency.current(), outage, CardFilter(request.GET, outage), request.GET.get("batch", "")
    )
    try:
        content = export.formats[file_format](order)
    except Refusal as refusal:
        return problem(request, refusal.status, str(refusal))
    parts = (
        "demo" if order.agency.is_demo else "",
        order.outage.file_name if order.outage and what != "binder" else "",
        f"batch-{order.batch}" if order.batch and export.takes == "batch" else what,
    )
    return attachment(f"{'-'.join(filter(None, parts))}.{file_format}", content, CONTENT_TYPES[file_format])


@signed_in(Permission.EXPORT, locks=False)
def print_card(request: HttpRequest, user: User, number: str) -> HttpResponse:
    card = queries.find(number)
    if card is None:
        raise Http404(f"There is no card {number}.")
    return attachment(f"{card}.pdf", stack.one_card(Agency.current(), card), CONTENT_TYPES["pdf"])
