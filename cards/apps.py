from django.apps import AppConfig


class CardsConfig(AppConfig):
    name = "cards"

    def ready(self) -> None:
        from cards import actions, board, lists
        from cards.loading.loader import CardLoader
        from dispatchfallback.core.lists import loading
        from dispatchfallback.core.live import feeds
        from dispatchfallback.core.loading import loaders

        actions.register_all()
        feeds.register("board", board.FEED)
        feeds.register("wall", board.WALL_FEED)
        loading.register(*lists.KINDS)
        loaders.register(CardLoader())
