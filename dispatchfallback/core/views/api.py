"""The HTTP endpoints for sending actions and reading the journal."""

import json
import re
from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse

from dispatchfallback.core import access_log, hooks, journal, limits, receipts
from dispatchfallback.core.access import LOCKED, actor_of, by_token, public, signed_in
from dispatchfallback.core.actions import Forbidden, Refusal, perform, prepare, record
from dispatchfallback.core.models import Agency, JournalEntry, User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.signing_in import shifts
from dispatchfallback.core.views.errors import problem, too_fast

JOURNAL_PAGE = 500
# A script that polls the journal is recorded in the access log only once an hour.
_ACCESS_LOG_RATE = limits.Rate(per_second=1 / 3600, burst=1)


@public
def health(request: HttpRequest) -> HttpResponse:
    journal.head()
    return JsonResponse({"status": "ok"})


# Every role may use this endpoint. Each action type then requires its own permission.
@by_token(Permission.WATCH_BOARD, "POST")
def post_action(request: HttpRequest, user: User) -> HttpResponse:
    return _answer(request, user, lambda payload: perform(payload, user=user))


@signed_in(Permission.WATCH_BOARD, "POST", locks=False)
def post_console_action(request: HttpRequest, user: User) -> HttpResponse:
    # A browser's tabs share one session. Without this check, work done on a page that was left open would be
    # credited to the next person who signed in.
    if request.headers.get("X-Signed-In-As", str(user.pk)) != str(user.pk):
        message = f"This browser is now signed in as {user.username}, but someone else opened this page."
        return problem(request, 401, message, field="authorization")

    def store(payload: object) -> dict[str, Any]:
        action, apply = prepare(payload, actor_of(request, user), user.roles)
        if hooks.actions[action.type].permission != Permission.WORK_CARDS and shifts.is_locked(request):
            raise Forbidden({"authorization": [LOCKED]})
        answer = record(action, apply)
        return answer | receipts.issue(action.id, user.roles)

    return _answer(request, user, store)


def _answer(request: HttpRequest, user: User, store: Callable[[object], dict[str, Any]]) -> HttpResponse:
    if not limits.ACTIONS.allows(user.pk):
        return too_fast(request)
    try:
        payload = json.loads(request.body)
    except (ValueError, RecursionError) as error:
        return problem(request, 422, f"This is not valid JSON: {error}", field="body")
    try:
        return JsonResponse(store(payload))
    except Refusal as refusal:
        return JsonResponse({"errors": refusal.errors, **refusal.facts}, status=refusal.status)


@by_token(Permission.EXPORT)
def read_journal(request: HttpRequest, user: User) -> HttpResponse:
    after = request.GET.get("after") or "0"
    if not re.fullmatch(r"[0-9]{1,18}", after):
        return problem(request, 422, "Send a sequence number: a whole number, 0 or more.", field="after")
    entries = JournalEntry.objects.filter(seq__gt=int(after))[:JOURNAL_PAGE]
    if _ACCESS_LOG_RATE.allows(user.pk):
        access_log.note(user.username, "Read the journal", request)
    epoch = Agency.current().epoch
    return JsonResponse({"entries": [journal.as_json(entry) for entry in entries], "epoch": epoch})
