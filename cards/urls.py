from django.urls import path

from cards import views

urlpatterns = [
    path("", views.console, name="board"),
    path("cards/", views.all_cards, name="cards"),
    path("cards/<str:number>/", views.card_page, name="card"),
    path("api/v1/cards/<str:number>", views.card_as_json),
]
