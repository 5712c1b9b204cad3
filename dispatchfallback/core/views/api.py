"""Actions and the journal over HTTP."""

import json
import re

from django.http import HttpRequest, HttpResponse, JsonResponse

from dispatchfallback.core import journal
from dispatchfallback.core.access import actor_of, by_token, public, signed_in
from dispatchfallback.core.actions import Refusal, perform
from dispatchfallback.core.models import JournalEntry, User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.views.errors import problem

JOURNAL_PAGE = 500


@public
def health(request: HttpRequest) -> HttpResponse:
    journal.head()
    return JsonResponse({"status": "ok"})


# Anyone with a role may send: each action type then demands its own permission.
@by_token(Permission.WATCH_BOARD, "POST")
def post_action(request: HttpRequest, user: User) -> HttpResponse:
    return _answer(request, user, position="")


@signed_in(Permission.WATCH_BOARD, "POST")
def post_console_action(request: HttpRequest, user: User) -> HttpResponse:
    # Tabs share one sign-in, so a page left open could otherwise credit work to the next person.
    if request.headers.get("X-Signed-In-As", str(user.pk)) != str(user.pk):
        message = f"This browser is now signed in as {user.username}, and this page is someone else's."
        return problem(request, 401, message, field="authorization")
    return _answer(request, user, position=actor_of(request, user).position)


def _answer(request: HttpRequest, user: User, *, position: str) -> HttpResponse:
    try:
        payload = json.loads(request.body)
    except (ValueError, RecursionError) as error:
        return problem(request, 422, f"This is not JSON: {error}", field="body")
    try:
        return JsonResponse(perform(payload, user=user, position=position))
    except Refusal as refusal:
        return JsonResponse({"errors": refusal.errors, **refusal.facts}, status=refusal.status)


@by_token(Permission.EXPORT)
def read_journal(request: HttpRequest, user: User) -> HttpResponse:
    after = request.GET.get("after") or "0"
    if not re.fullmatch(r"[0-9]{1,18}", after):
        return problem(request, 422, "Give a sequence number: a whole number, 0 or more.", field="after")
    entries = JournalEntry.objects.filter(seq__gt=int(after))[:JOURNAL_PAGE]
    return JsonResponse({"entries": [journal.as_json(entry) for entry in entries]})
