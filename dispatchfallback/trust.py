"""The pages from which a workstation or phone installs the server's own certificate authority."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from dispatchfallback import certificates
from dispatchfallback.core.access import public


def _require_authority() -> None:
    if not certificates.authority_file().exists():
        raise Http404("This server has no certificate authority of its own. `serve --https` creates one.")


@public
def instructions(request: HttpRequest) -> HttpResponse:
    _require_authority()
    return render(request, "core/trust.html", {"fingerprint": certificates.fingerprint()})


@public
def authority(request: HttpRequest) -> HttpResponse:
    _require_authority()
    return HttpResponse(certificates.authority_file().read_bytes(), content_type="application/x-x509-ca-cert")
