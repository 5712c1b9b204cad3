"""The administrator's pages for services and messages, and the API's list of messages."""

import re
from typing import Any

from django.contrib import messages as flashes
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django_htmx.http import HttpResponseClientRedirect

from dispatchfallback.core import access_log, clock, journal, limits
from dispatchfallback.core.access import actor_of, by_token, signed_in
from dispatchfallback.core.actions import Action, Refusal, record
from dispatchfallback.core.models import Agency, Message, User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.sending import actions, services
from dispatchfallback.core.sending.forms import MailServerForm, ServiceForm, address_to_test
from dispatchfallback.core.signing_in import shifts
from dispatchfallback.core.views.errors import problem
from dispatchfallback.core.views.posting import clicked_id

RECENT_MESSAGES = 50
API_PAGE = 500
_ACCESS_LOG_RATE = limits.Rate(per_second=1 / 3600, burst=1)


@signed_in(Permission.ADMINISTER, "GET", "POST")
def messages(request: HttpRequest, user: User) -> HttpResponse:
    context: dict[str, Any] = {}
    if request.method == "POST":
        service, typed = request.POST.get("service", ""), request.POST.get("address", "").strip()
        actor = actor_of(request, user)
        try:
            if "again" in request.POST:
                chosen = [clicked_id(request, "again")]
                action = Action(
                    type=actions.RETRY, actor=actor, sent={"message": chosen[0]}, data={"message": chosen}
                )
                record(action, actions.retry)
            else:
                actions.send_test(address_to_test(service, typed), actor=actor)
            return redirect("messages")
        except Refusal as refusal:
            context["retry_error"] = str(refusal)
        except ValueError as error:
            context = {"tested": service, "typed": "" if "://" in typed else typed, "test_error": str(error)}
    known = services.Services().by_name
    context |= {
        "services": sorted(known.values(), key=lambda each: (each.name != services.MAIL, each.name)),
        "has_mail_server": services.MAIL in known,
        "variable_problem": "" if services.MAIL in known else services.variable_problem(),
    }
    return render(request, "core/messages.html", context | _recent())


# The page asks for this every second. That must not count as activity, or the page would never lock.
@signed_in(Permission.ADMINISTER, locks=False)
def recent_messages(request: HttpRequest, user: User) -> HttpResponse:
    seen = request.GET.get("seq", "")
    if shifts.is_locked(request) or seen == str(journal.head()):
        return HttpResponse(status=204)
    return render(request, "core/messages_recent.html", _recent())


def _recent() -> dict[str, Any]:
    seq = journal.head()
    return {"seq": seq, "recent": Message.objects.order_by("-queued", "-pk")[:RECENT_MESSAGES]}


@signed_in(Permission.ADMINISTER, "GET", "POST")
def service(request: HttpRequest, user: User, name: str = "") -> HttpResponse:
    """Add a service, or change or remove the one with this name."""
    existing = services.Services().by_name.get(name)
    if name not in ("", services.MAIL) and existing is None:
        raise Http404
    if existing and existing.pk and "remove" in request.POST:
        services.remove(existing, actor=actor_of(request, user))
        return _done(request, f"Removed the service “{name}”.")
    form_class = MailServerForm if name == services.MAIL else ServiceForm
    form = form_class(request.POST if request.method == "POST" else None, existing)
    if form.is_valid():
        services.save(form.service, actor=actor_of(request, user))
        return _done(request, f"Saved the service “{form.service.name}”. Send a test to check that it works.")
    context = {"form": form, "service": existing, "is_mail": name == services.MAIL}
    return render(request, "core/service.html", context)


def _done(request: HttpRequest, text: str) -> HttpResponse:
    flashes.success(request, text)
    is_htmx = "HX-Request" in request.headers
    return HttpResponseClientRedirect(reverse("messages")) if is_htmx else redirect("messages")


@by_token(Permission.EXPORT)
def list_messages(request: HttpRequest, user: User) -> HttpResponse:
    after = request.GET.get("after") or "0"
    if not re.fullmatch(r"[0-9]{1,18}", after):
        return problem(request, 422, "Send a message's id: a whole number, 0 or more.", field="after")
    if _ACCESS_LOG_RATE.allows(user.pk):
        access_log.note(user.username, "Read the messages", request)
    page = Message.objects.filter(pk__gt=int(after))[:API_PAGE]
    return JsonResponse(
        {"messages": [_as_json(message) for message in page], "epoch": Agency.current().epoch}
    )


def _as_json(message: Message) -> dict[str, Any]:
    facts = ("id", "to", "name", "state", "error", "attempts", "kind", "topic", "outage", "subject", "body")
    return {
        **{name: getattr(message, name) for name in facts},
        **{name: clock.iso(getattr(message, name)) for name in ("created", "expires", "sent")},
        "drill": message.is_drill,
        "canceled": message.is_canceled,
        "user": message.username,
    }
