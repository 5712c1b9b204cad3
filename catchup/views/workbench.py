from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from catchup.workbench import FEED
from dispatchfallback.core.access import signed_in
from dispatchfallback.core.models import User
from dispatchfallback.core.roles import Permission


@signed_in(Permission.CATCH_UP)
def workbench(request: HttpRequest, user: User) -> HttpResponse:
    return render(request, "catchup/workbench.html", FEED.page(user))
