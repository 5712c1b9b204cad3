"""The Commander, relay and radio pages, and the form that starts a drill."""

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from cards import feeds, past
from cards.actions.work import Work
from cards.drills import actions as drill_actions
from cards.drills import scenarios
from cards.models import Relay
from cards.radio import relay_log
from cards.reference import Reference
from dispatchfallback.core.access import actor_of, signed_in
from dispatchfallback.core.actions import Action, Outcome, Refusal, record
from dispatchfallback.core.models import Agency, User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.tables import UnreadableFile
from dispatchfallback.core.views.files import attachment
from outages.procedures import library


@signed_in(Permission.WORK_CARDS)
def command(request: HttpRequest, user: User) -> HttpResponse:
    # Procedures that use the same name for a condition, such as CAD, share one checkbox.
    conditions: dict[str, tuple[str, str]] = {}
    for procedure in library.enabled().values():
        for name, label in procedure.conditions.items():
            conditions.setdefault(name, (procedure.name, label))
    context = {
        "conditions": [
            {"id": name, "group": group, "label": label} for name, (group, label) in conditions.items()
        ]
    }
    return render(request, "cards/command.html", feeds.COMMAND.page(user) | context)


@signed_in(Permission.WORK_CARDS)
def callback(request: HttpRequest, user: User) -> HttpResponse:
    return render(request, "cards/callback.html", feeds.CALLBACK.page(user))


@signed_in(Permission.WORK_CARDS)
def volunteers(request: HttpRequest, user: User) -> HttpResponse:
    return render(request, "cards/volunteers.html", feeds.VOLUNTEERS.page(user))


@signed_in(Permission.WORK_CARDS, locks=False)
def relay(request: HttpRequest, user: User) -> HttpResponse:
    return render(request, "cards/relay.html", feeds.RELAY.page(user))


@signed_in(Permission.WORK_CARDS, locks=False)
def radio(request: HttpRequest, user: User) -> HttpResponse:
    return render(request, "cards/radio.html", feeds.RADIO.page(user))


@signed_in(Permission.WORK_CARDS, locks=False)
def print_relay_log(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    logged_relay = get_object_or_404(Relay, pk=pk)
    past.require_access(user, logged_relay.outage)
    name = f"{logged_relay.outage.file_name}-relay-{pk}.pdf"
    return attachment(name, relay_log.pdf_file(Agency.current(), logged_relay), "application/pdf")


class DrillForm(forms.Form):
    scenario = forms.ChoiceField(
        label="Calls to play",
        choices=[("", "None, or the file below"), *scenarios.SHIPPED.items()],
        required=False,
    )
    file = forms.FileField(
        label="Or a file of past calls",
        required=False,
        help_text="A CSV or Excel file, in the same format as for loading cards. The first "
        f"{scenarios.MAX_CALLS:,} calls are "
        "played, without callers' names or phone numbers.",
    )
    speed = forms.IntegerField(
        initial=1,
        min_value=1,
        max_value=drill_actions.MAX_SPEED,
        help_text="Enter 2 to play the calls twice as fast as they came in.",
    )
    pages = forms.BooleanField(
        label="Send real pages, marked DRILL, when units are dispatched", required=False
    )


@signed_in(Permission.COMMAND, "GET", "POST")
def new_drill(request: HttpRequest, user: User) -> HttpResponse:
    form = DrillForm(request.POST or None, request.FILES or None)
    if not Reference().uses_paging:
        del form.fields["pages"]
    if form.is_valid():
        file, name = form.cleaned_data["file"], form.cleaned_data["scenario"]

        def apply(action: Action) -> Outcome:
            work = Work(action)
            drill_actions.begin(
                work, scenario, form.cleaned_data["speed"], pages=bool(form.cleaned_data.get("pages"))
            )
            return work.finish()

        try:
            scenario = (
                scenarios.from_file(file, file.name) if file else scenarios.shipped(name) if name else None
            )
            record(Action(type="drill.start", actor=actor_of(request, user)), apply)
            return redirect("command")
        except UnreadableFile as error:
            form.add_error("file", list(error.problems[:20]))
        except Refusal as refusal:
            form.add_error(None, str(refusal))
    return render(request, "cards/new_drill.html", {"form": form})
