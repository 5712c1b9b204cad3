from django.urls import path

from cards.views import emergencies, field, late, numbering, offline, pages, paging, typing

urlpatterns = [
    path("", pages.console, name="board"),
    path("wall/", pages.wall, name="wall"),
    path("windows/<slug:name>/", pages.window, name="window"),
    path("cards/", pages.all_cards, name="cards"),
    path("cards/<str:number>/", pages.card_page, name="card"),
    path("command/", field.command, name="command"),
    path("command/callback/", field.callback, name="callback"),
    path("command/volunteers/", field.volunteers, name="volunteers"),
    path("relay/", field.relay, name="relay"),
    path("relay/<int:pk>/log.pdf", field.print_relay_log, name="relay-log"),
    path("radio/", field.radio, name="radio"),
    path("drills/new/", field.new_drill, name="new-drill"),
    path("held", late.receive_late_entries),
    path("held/", late.review_list, name="misfits"),
    path("offline/<slug:name>/", offline.empty_page, name="offline"),
    path("worker.js", offline.worker),
    path("emergencies", emergencies.active_emergencies),
    path("plan", typing.command),
    path("suggest", typing.suggest),
    path("paging/", paging.paging, name="paging"),
    path("report-numbers/", numbering.numbering, name="numbering"),
    path("api/v1/cards/<str:number>", pages.card_as_json),
]
