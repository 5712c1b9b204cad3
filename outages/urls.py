from django.urls import path

from outages.views import admitting, procedures

urlpatterns = [
    path("procedures/", procedures.index, name="procedures"),
    path("procedures/<slug:name>/", procedures.show, name="procedure"),
    path("procedures/<slug:name>.toml", procedures.download, name="procedure-file"),
    path(
        "procedures/<slug:name>/<slug:level>/<slug:listed_in>/", procedures.edit_item, name="procedure-item"
    ),
    path("admit/", admitting.admit, name="admit"),
    path("code/", admitting.use_code, name="code"),
    path("diagnosis", procedures.diagnosis, name="diagnosis"),
]
