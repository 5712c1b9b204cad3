"""Error responses: JSON for programs, and a plain page for people. None of them uses the database."""

from http import HTTPStatus

from django.conf import settings
from django.core.exceptions import DisallowedHost, RequestDataTooBig
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from dispatchfallback.core import limits


def is_page(request: HttpRequest) -> bool:
    """Return whether the browser will show the response as a page, instead of passing it to a script."""
    for_program = request.path.startswith(("/api/", "/healthz")) or "HX-Request" in request.headers
    return not for_program and request.headers.get("Accept") != "application/json"


def problem(request: HttpRequest, status: int, message: str, *, field: str = "request") -> HttpResponse:
    """Return an error page, or the same message as JSON under the key `field`."""
    if not is_page(request):
        return JsonResponse({"errors": {field: [message]}}, status=status)
    context = {"heading": HTTPStatus(status).phrase.capitalize(), "message": message}
    return HttpResponse(render_to_string("core/problem.html", context), status=status)


def too_fast(request: HttpRequest) -> HttpResponse:
    response = problem(request, 429, limits.TOO_FAST)
    response["Retry-After"] = "1"
    return response


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, RequestDataTooBig):
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 1024
        return problem(request, 413, f"This is larger than {limit} KB. Send it in parts.", field="body")
    if isinstance(exception, DisallowedHost):
        message = (
            "The server does not accept this host name. Use the address that it printed when it started, "
            "or add this name to DISPATCHFALLBACK_ALLOWED_HOSTS."
        )
        return problem(request, 400, message)
    return problem(request, 400, "The request could not be read.")


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return problem(request, 403, str(exception), field="authorization")


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    reason = exception.args[0] if isinstance(exception, Http404) and exception.args else None
    return problem(request, 404, reason if isinstance(reason, str) else "There is nothing at this address.")


def server_error(request: HttpRequest) -> HttpResponse:
    return problem(request, 500, "The server ran into an error. The cause is in the server's log.")


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    message = "This page was opened before you last signed in, or cookies are off. Reload it and try again."
    return problem(request, 403, message)
