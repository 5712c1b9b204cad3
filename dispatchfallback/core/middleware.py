import logging
from collections.abc import Callable

from django.db import Error as DatabaseError
from django.db import IntegrityError
from django.http import HttpRequest, HttpResponse
from django.utils.cache import add_never_cache_headers
from django.utils.http import parse_header_parameters

from dispatchfallback.core import access_log, clock, logs
from dispatchfallback.core.models import Agency
from dispatchfallback.core.views.errors import problem

logger = logging.getLogger(__name__)

POLICY = "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"


class AgencyMiddleware:
    """Runs each request with the agency's time zone and date order. Returns 503 if the database fails."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        try:
            agency = Agency.if_set_up()
        except DatabaseError as error:
            return _unavailable(request, error)
        with clock.for_agency(agency):
            return self.get_response(request)

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if isinstance(exception, DatabaseError) and not isinstance(exception, IntegrityError):
            return _unavailable(request, exception)
        return None


class PrivacyMiddleware:
    """Restricts pages to this server's own files, prevents caching, and logs each file that is downloaded."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self.get_response(request)
        response["Content-Security-Policy"] = POLICY
        # A cached page would show an old board, or show callers' details after the user has signed out.
        add_never_cache_headers(response)
        if name := parse_header_parameters(response.get("Content-Disposition", ""))[1].get("filename"):
            access_log.note(request.user.username, f"Exported {name}", request)
        return response


def _unavailable(request: HttpRequest, error: Exception) -> HttpResponse:
    logger.error("The database failed: %s", logs.cause_of(error))
    return problem(request, 503, "The server cannot use its database right now. Try again.", field="database")
