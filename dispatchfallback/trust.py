"""How a desk or a phone comes to trust the local authority."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from dispatchfallback import certificates
from dispatchfallback.core.access import public


def _demand_one() -> None:
    if not certificates.authority_file().exists():
        raise Http404("This server has no certificate authority of its own. `serve --https` makes one.")


@public
def instructions(request: HttpRequest) -> HttpResponse:
    _demand_one()
    return render(request, "core/trust.html", {"fingerprint": certificates.fingerprint()})


@public
def authority(request: HttpRequest) -> HttpResponse:
    _demand_one()
    return HttpResponse(certificates.authority_file().read_bytes(), content_type="application/x-x509-ca-cert")
