"""The root URL configuration: the manual, the certificate pages, and each app's URLs."""

from django.urls import include, path

from dispatchfallback import manual, trust

urlpatterns = [
    path("help/", manual.own_guide, name="help"),
    path("help/<path:name>", manual.page, name="manual"),
    path("trust/", trust.instructions, name="trust"),
    path("trust/authority.crt", trust.authority, name="authority"),
    path("", include("dispatchfallback.core.urls")),
    path("", include("outages.urls")),
    path("", include("cards.urls")),
    path("", include("catchup.urls")),
]

handler400 = "dispatchfallback.core.views.errors.bad_request"
handler403 = "dispatchfallback.core.views.errors.forbidden"
handler404 = "dispatchfallback.core.views.errors.not_found"
handler500 = "dispatchfallback.core.views.errors.server_error"
