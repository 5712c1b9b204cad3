from typing import Any

from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView, LogoutView
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from dispatchfallback.core.access import public, signed_in
from dispatchfallback.core.forms import SignInForm
from dispatchfallback.core.models import User
from dispatchfallback.core.roles import Permission, Role

DEMO_PASSWORD = "demo"


class SignInView(LoginView):
    template_name = "core/sign_in.html"
    form_class = SignInForm
    extra_context = {"roles": Role.choices, "demo_password": DEMO_PASSWORD}

    def get_success_url(self) -> str:
        """Someone who is only a relay unit is most likely on a phone in the field."""
        url = super().get_success_url()
        return (
            reverse("relay")
            if url == reverse("board") and getattr(self.request.user, "roles", None) == [Role.RELAY]
            else url
        )

    def get_initial(self) -> dict[str, Any]:
        return {"position": self.request.session.get("position", "")}

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        response = super().form_valid(form)
        self.request.session["position"] = form.cleaned_data["position"]
        return response


sign_in = public(SignInView.as_view())
sign_out = public(LogoutView.as_view())


@signed_in(Permission.WATCH_BOARD)
def session(request: HttpRequest, user: User) -> HttpResponse:
    """A browser is not told why a socket was refused, so it asks here whether it is still signed in."""
    return HttpResponse(status=204)
