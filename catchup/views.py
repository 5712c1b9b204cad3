from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from cards.models import Card
from catchup.exports import EXPORTS
from dispatchfallback.core.access import signed_in
from dispatchfallback.core.models import Agency, User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.views.files import attachment
from outages.views.choosing import chosen_outage, outage_picker


@signed_in(Permission.EXPORT)
def exports(request: HttpRequest, user: User) -> HttpResponse:
    outage = chosen_outage(request)
    counts = Card.objects.filter(outage=outage).aggregate(total=Count("pk"), done=Count("closed"))
    context = {
        **outage_picker(outage),
        "total": counts["total"],
        "still_open": counts["total"] - counts["done"],
    }
    return render(request, "catchup/exports.html", context)


@signed_in(Permission.EXPORT)
def download(request: HttpRequest, user: User, what: str, file_format: str) -> HttpResponse:
    export = EXPORTS.get(what, {}).get(file_format)
    if export is None:
        raise Http404(f"There is no export called {what}.{file_format}.")
    agency, outage = Agency.objects.get(), chosen_outage(request)
    prefix = "demo-" if agency.is_demo else ""
    name = f"{prefix}{outage.file_name if outage else 'no-outage'}-{what}.{file_format}"
    return attachment(name, export.make(agency, outage), export.content_type)
