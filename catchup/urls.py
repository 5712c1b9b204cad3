from django.urls import path

from catchup import views

urlpatterns = [
    path("exports/", views.exports, name="exports"),
    path("exports/<slug:what>.<slug:file_format>", views.download, name="download"),
]
