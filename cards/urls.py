from django.urls import path

from cards.views import numbering, pages, typing

urlpatterns = [
    path("", pages.console, name="board"),
    path("wall/", pages.wall, name="wall"),
    path("cards/", pages.all_cards, name="cards"),
    path("cards/<str:number>/", pages.card_page, name="card"),
    path("command", typing.command),
    path("suggest", typing.suggest),
    path("report-numbers/", numbering.numbering, name="numbering"),
    path("api/v1/cards/<str:number>", pages.card_as_json),
]
