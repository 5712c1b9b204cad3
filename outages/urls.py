from django.urls import path

from outages.views import access_codes, procedures, roles

urlpatterns = [
    path("procedures/", procedures.index, name="procedures"),
    path("procedures/<slug:name>/", procedures.show, name="procedure"),
    path("procedures/<slug:name>.toml", procedures.download, name="procedure-file"),
    path(
        "procedures/<slug:name>/<slug:level>/<slug:listed_in>/", procedures.edit_item, name="procedure-item"
    ),
    path("roles/", roles.index, name="roles"),
    path("procedures/<slug:name>/<slug:script>/", procedures.edit_radio_script, name="procedure-script"),
    path("admit/", access_codes.admit, name="admit"),
    path("code/", access_codes.use_code, name="code"),
    path("diagnosis", procedures.diagnosis, name="diagnosis"),
]
