"""Reports unit emergencies to pages without a live feed, because an emergency must show on every screen."""

from django.http import HttpRequest, HttpResponse, JsonResponse

from cards import duty
from cards.models import Unit
from cards.reference import Reference
from cards.vocabulary import at_place
from dispatchfallback.core.access import signed_in
from dispatchfallback.core.models import User
from dispatchfallback.core.roles import Permission
from outages.queries import on_screen


@signed_in(Permission.WATCH_BOARD, locks=False)
def active_emergencies(request: HttpRequest, user: User) -> HttpResponse:
    outage, lines = on_screen(), []
    names = [str(unit) for unit in Unit.objects.filter(outage=outage, state__has_key="emergency")]
    if outage and names:
        start = "DRILL EMERGENCY" if outage.is_drill else "EMERGENCY"
        units = duty.board_units(outage.number, Reference(), names)
        lines = [f"{start}: {name} needs help {at_place(unit.place)}." for name, unit in units.items()]
    return JsonResponse({"emergencies": lines})
