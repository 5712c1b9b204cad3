"""The page on which each role that the procedures notify is tied to contacts."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from dispatchfallback.core.access import signed_in
from dispatchfallback.core.models import User
from dispatchfallback.core.roles import Permission
from outages.notices.directory import roles_needed


@signed_in(Permission.READ_LISTS)
def index(request: HttpRequest, user: User) -> HttpResponse:
    return render(request, "outages/roles.html", {"roles": roles_needed()})
