"""The review pages: the list of outages, the report, a relay's recommendations, and past boards."""

from datetime import timedelta
from urllib.parse import urlencode

from django import forms
from django.contrib import messages
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from cards.filters import TypedTimeField
from catchup.models import Recommendation, SignOff
from catchup.review import participation, past_boards, report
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
        return _after_saving(request)
    context = {"outage": outage, "report": report.build_report(outage), "posted": result}
    return render(request, "catchup/report.html", context)


def _after_saving(request: HttpRequest) -> HttpResponse:
    """Return to the part of the page that was saved. `saved` tells the page which draft to forget."""
    anchor = {"review.cause": "cause", "review.account": "account", "review.sign": "signatures"}
    query = urlencode({"saved": request.POST["id"]})
    return redirect(f"{request.path}?{query}#{anchor.get(request.POST['type'], 'actions')}")


@signed_in(Permission.RECOMMEND, "GET", "POST")
def own_recommendations(request: HttpRequest, user: User) -> HttpResponse:
    """The page on which a relay unit files recommendations. It shows nothing about any call."""
    result = posted(request, user)
    if result.answer:
        messages.success(request, "Your recommendation is saved. It is in the after-action report.")
        return _after_saving(request)
    may_choose_any = user.may(Permission.REVIEW)
    choices = queries.latest_first() if may_choose_any else participation.outages_worked_by(user.username)
    context = {
        "outages": choices.prefetch_related("failures"),
        "is_on_duty": queries.on_screen() is not None,
        "filed": Recommendation.objects.filter(username=user.username).select_related("outage").reverse(),
        "posted": result,
    }
    return render(request, "catchup/own_recommendations.html", context)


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
