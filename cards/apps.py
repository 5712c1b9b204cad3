from django.apps import AppConfig


class CardsConfig(AppConfig):
    name = "cards"

    def ready(self) -> None:
        from cards import actions, board
        from dispatchfallback.core.live import feeds

        actions.register_all()
        feeds.register("board", board.FEED)
