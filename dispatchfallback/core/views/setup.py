from django.contrib import auth, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.crypto import constant_time_compare

from dispatchfallback.core import first_run
from dispatchfallback.core.access import public
from dispatchfallback.core.actions import Refusal
from dispatchfallback.core.forms import SetupForm, zone_names
from dispatchfallback.core.models import Agency
from dispatchfallback.core.views.errors import problem


@public
def setup(request: HttpRequest, code: str) -> HttpResponse:
    if Agency.objects.exists():
        return problem(request, 410, "Setup is already done, so this link no longer works. Sign in instead.")
    if not constant_time_compare(code, first_run.setup_code()):
        return problem(
            request, 404, "This is not the setup link. Copy the whole link from the server's window."
        )
    form = SetupForm(request.POST or None)
    if form.is_valid():
        data = form.cleaned_data
        try:
            user = first_run.set_up(
                agency=form.agency(), username=data["username"], password=data["password"]
            )
        except Refusal as refusal:
            form.add_error(None, str(refusal))
        else:
            auth.login(request, user)
            if "guide" in request.POST:
                messages.success(request, f"Welcome. These steps get {data['name']} ready for an outage.")
                return redirect("readiness")
            messages.success(
                request,
                "You can log calls now. When you have time, click Setup, then Guided setup and readiness.",
            )
            return redirect("board")
    return render(request, "core/setup.html", {"form": form, "zones": zone_names()})
