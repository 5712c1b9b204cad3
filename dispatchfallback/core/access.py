"""Decorators that say who may use a view. Every route must have one, and a test fails if it does not."""

import functools
from collections.abc import Callable
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.views.decorators.csrf import csrf_exempt

from dispatchfallback.core import tokens
from dispatchfallback.core.actions import Actor
from dispatchfallback.core.models import User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.signing_in import shifts
from dispatchfallback.core.views.errors import is_page, problem

View = Callable[..., HttpResponseBase]
LOCKED = "Your session locked because it was idle. Enter your password again."


def public(view: View) -> View:
    """Mark a view as open to everyone, signed in or not."""
    vars(view)["permission"] = None
    return view


def signed_in(permission: Permission, *methods: str, locks: bool = True) -> Callable[[View], View]:
    """Require a signed-in user with this permission. The view receives the user as its second argument.

    `methods` defaults to GET and HEAD. Pass `locks=False` for views that the dispatch, relay and wall screens
    need, which must keep working however long the session has been idle.
    """

    def identify(request: HttpRequest) -> User | HttpResponseBase:
        user = request.user if isinstance(request.user, User) else None
        if user and not (locks and shifts.is_locked(request)):
            if locks:
                shifts.note_activity(request)
            return user
        if is_page(request):
            return redirect_to_login(request.get_full_path())
        return problem(request, 401, LOCKED if user else "You are signed out.", field="authorization")

    def guard(view: View) -> View:
        guarded = _guard(view, identify, permission, methods)
        vars(guarded)["locks"] = locks
        return guarded

    return guard


def by_token(permission: Permission, *methods: str) -> Callable[[View], View]:
    """Require an API token with this permission. Cookies are ignored, so no CSRF check is needed."""

    def identify(request: HttpRequest) -> User | HttpResponseBase:
        if token := tokens.find(request.headers.get("Authorization", "")):
            return token.user
        message = "Send a valid token as “Authorization: Bearer TOKEN”."
        response = problem(request, 401, message, field="authorization")
        response["WWW-Authenticate"] = "Bearer"
        return response

    return lambda view: csrf_exempt(_guard(view, identify, permission, methods))


def _guard(
    view: View,
    identify: Callable[[HttpRequest], User | HttpResponseBase],
    permission: Permission,
    methods: tuple[str, ...],
) -> View:
    methods = methods or ("GET", "HEAD")

    @functools.wraps(view)
    def guarded(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        user = identify(request)
        if not isinstance(user, User):
            return user
        require_permission(user, permission)
        if request.method not in methods:
            response = problem(request, 405, f"Use {' or '.join(methods)}.")
            response["Allow"] = ", ".join(methods)
            return response
        return view(request, user, **arguments)

    vars(guarded)["permission"] = permission
    return guarded


def require_permission(user: User, permission: Permission) -> None:
    """Raise `PermissionDenied`, which becomes a 403, unless the user has the permission."""
    if not user.may(permission):
        raise PermissionDenied(permission.refusal)


def actor_of(request: HttpRequest, user: User) -> Actor:
    """Return the user and the position that they entered at sign-in, for the journal."""
    return Actor(user.username, request.session.get("position", ""))
