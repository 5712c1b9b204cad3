"""The review pages: the list of outages, the after-action report, and the board at a past time."""

from datetime import timedelta

from django import forms
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from cards.filters import TypedTimeField
from catchup.models import Recommendation, SignOff
from catchup.review import past_boards, report
from dispatchfallback.core import clock
from dispatchfallback.core.access import signed_in
from dispatchfallback.core.models import User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.views.posting import posted
from outages import queries
from outages.models import Outage


@signed_in(Permission.REVIEW)
def outages(request: HttpRequest, user: User) -> HttpResponse:
    all_outages = queries.latest_first().annotate(card_count=Count("cards")).prefetch_related("failures")
    signed = {each.outage_id: each for each in SignOff.objects.all()}
    context = {
        "rows": [(each, signed.get(each.number)) for each in all_outages],
        "open_recommendations": Recommendation.objects.filter(state=Recommendation.State.OPEN).select_related(
            "outage"
        ),
    }
    return render(request, "catchup/review.html", context)


@signed_in(Permission.REVIEW, "GET", "POST")
def after_action(request: HttpRequest, user: User, number: int) -> HttpResponse:
    outage, result = get_object_or_404(Outage, number=number), posted(request, user)
    if result.answer:
        return redirect(f"{request.path}#actions")
    context = {"outage": outage, "report": report.build_report(outage), "posted": result}
    return render(request, "catchup/report.html", context)


class MomentForm(forms.Form):
    at = TypedTimeField(label="Date and time")


@signed_in(Permission.REVIEW)
def past_board(request: HttpRequest, user: User, number: int) -> HttpResponse:
    outage = get_object_or_404(Outage, number=number)
    form = MomentForm(request.GET)
    TypedTimeField.read_as_of(form, outage)
    at = (form.cleaned_data["at"] or outage.started) if form.is_valid() else None
    context: dict[str, object] = {"outage": outage, "form": form, "at": at}
    if at:
        steps = [
            (minutes, clock.iso(at + timedelta(minutes=minutes))) for minutes in (-60, -10, -1, 1, 10, 60)
        ]
        context |= {
            "board": past_boards.board_at(outage, at),
            "steps": steps,
            "typed": f"{timezone.localtime(at):%Y-%m-%d %H:%M:%S}",
        }
    return render(request, "catchup/past_board.html", context)
