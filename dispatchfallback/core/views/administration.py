from django.contrib import auth, messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from dispatchfallback.core import administration, tokens
from dispatchfallback.core.access import actor_of, signed_in
from dispatchfallback.core.actions import Refusal
from dispatchfallback.core.forms import AccountForm, AgencyForm, zone_names
from dispatchfallback.core.models import AccessEvent, Agency, ApiToken, User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.views.posting import clicked_id


@signed_in(Permission.ADMINISTER, "GET", "POST")
def people(request: HttpRequest, user: User, pk: int | None = None) -> HttpResponse:
    form = AccountForm(request.POST or None, instance=None if pk is None else get_object_or_404(User, pk=pk))
    if form.is_valid():
        account = form.account()
        try:
            administration.save_account(user=account, actor=actor_of(request, user))
        except Refusal as refusal:
            form.add_error(None, str(refusal))
        else:
            if account == user and form.cleaned_data["new_password"]:
                auth.update_session_auth_hash(request, account)
            messages.success(request, f"Saved {account.username}.")
            locked_out = account == user and not account.may(Permission.ADMINISTER)
            return redirect("board" if locked_out else "people")
    active_tokens = ApiToken.objects.filter(is_revoked=False).select_related("user").order_by("pk")
    return render(
        request, "core/people.html", {"form": form, "people": User.objects.all(), "tokens": active_tokens}
    )


@signed_in(Permission.ADMINISTER, "POST")
def revoke_token(request: HttpRequest, user: User) -> HttpResponse:
    tokens.revoke(
        tokens=ApiToken.objects.filter(pk=clicked_id(request, "token")), actor=actor_of(request, user)
    )
    return redirect("people")


@signed_in(Permission.AUDIT)
def access_log(request: HttpRequest, user: User) -> HttpResponse:
    page = Paginator(AccessEvent.objects.all(), 200).get_page(request.GET.get("page"))
    return render(request, "core/access_log.html", {"page": page})


@signed_in(Permission.ADMINISTER, "GET", "POST")
def agency(request: HttpRequest, user: User) -> HttpResponse:
    form = AgencyForm(request.POST or None, instance=Agency.current())
    if form.is_valid():
        administration.save_agency(agency=form.instance, actor=actor_of(request, user))
        messages.success(request, "Saved the agency's settings.")
        return redirect("agency")
    return render(request, "core/agency.html", {"form": form, "zones": zone_names()})
