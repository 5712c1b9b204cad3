from typing import Any

from django.contrib import auth
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView, LogoutView
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from dispatchfallback.core import hooks, version
from dispatchfallback.core.access import public, signed_in
from dispatchfallback.core.forms import SignInForm
from dispatchfallback.core.models import Agency, User
from dispatchfallback.core.roles import Permission, Role
from dispatchfallback.core.signing_in import shifts

DEMO_PASSWORD = "demo"


def first_page(user: Any) -> str:
    """Return the page to open after sign-in. Someone with only the relay role is probably on a phone."""
    return reverse("relay" if user.roles == [Role.RELAY] else "board")


class SignInView(LoginView):
    template_name = "core/sign_in.html"
    form_class = SignInForm
    extra_context = {"roles": Role.choices, "demo_password": DEMO_PASSWORD}
    is_first_sign_in = False

    def get_success_url(self) -> str:
        url = super().get_success_url()
        user = self.request.user
        if url != reverse("board") or not isinstance(user, User):
            return url
        pages = (hook(self.request, user, self.is_first_sign_in) for hook in hooks.after_sign_in.values())
        return next(filter(None, pages), first_page(user))

    def get_initial(self) -> dict[str, Any]:
        return {"username": self.request.user.username, "position": self.request.session.get("position", "")}

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        self.is_first_sign_in = form.get_user().last_login is None
        response = super().form_valid(form)
        self.request.session["position"] = form.cleaned_data["position"]
        return response

    def form_invalid(self, form: AuthenticationForm) -> HttpResponse:
        response = super().form_invalid(form)
        response.status_code = 429 if form.has_error("__all__", "429") else 200
        return response


sign_in = public(SignInView.as_view())
sign_out = public(LogoutView.as_view())


@public
@require_POST
def renew(request: HttpRequest) -> HttpResponse:
    """Sign in again without leaving the page."""
    form = SignInForm(request, request.POST)
    if not form.is_valid():
        return JsonResponse({"errors": form.errors}, status=429 if form.has_error("__all__", "429") else 403)
    auth.login(request, form.get_user())
    request.session["position"] = form.cleaned_data["position"]
    return JsonResponse({})


@signed_in(Permission.WATCH_BOARD, "GET", "POST", locks=False)
def session(request: HttpRequest, user: User) -> HttpResponse:
    """Return who is signed in, their time left, and the server's time, epoch and version.

    A POST also reports that someone is using the screen, which restarts the idle timer.
    """
    if request.method == "POST":
        shifts.note_activity(request)
    return JsonResponse(
        {
            "user": user.username,
            "now": timezone.localtime().isoformat(timespec="milliseconds"),
            "epoch": Agency.current().epoch,
            "version": version.current(),
            **shifts.seconds_left(request),
        }
    )
