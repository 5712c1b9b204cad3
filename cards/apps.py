from django.apps import AppConfig
from django.core import checks


class CardsConfig(AppConfig):
    name = "cards"

    def ready(self) -> None:
        from cards.checks import check_card_fields

        checks.register(check_card_fields)
