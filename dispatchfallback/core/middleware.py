import logging
from collections.abc import Callable

from django.db import Error as DatabaseError
from django.db import IntegrityError
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.cache import add_never_cache_headers

from dispatchfallback.core.models import Agency
from dispatchfallback.core.views.errors import problem

logger = logging.getLogger(__name__)


class AgencyMiddleware:
    """Runs each request on the agency's clock, and answers 503 when the database does not."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        try:
            agency = Agency.objects.first()
        except DatabaseError as error:
            return _unavailable(request, error)
        with timezone.override(agency.zone if agency else None):
            response = self.get_response(request)
        # A page brought back from a cache would show an old board, or callers' details after a sign-out.
        add_never_cache_headers(response)
        return response

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if isinstance(exception, DatabaseError) and not isinstance(exception, IntegrityError):
            return _unavailable(request, exception)
        return None


def _unavailable(request: HttpRequest, error: Exception) -> HttpResponse:
    logger.error("The database failed: %s", error)
    return problem(request, 503, "The server cannot use its database just now. Try again.", field="database")
