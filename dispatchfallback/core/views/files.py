from django.http import HttpResponse
from django.utils.http import content_disposition_header


def attachment(name: str, content: bytes, content_type: str) -> HttpResponse:
    """Return a response that the browser downloads as a file."""
    headers = {"Content-Disposition": content_disposition_header(True, name)}
    return HttpResponse(content, content_type=content_type, headers=headers)
