from django.apps import AppConfig


class CardsConfig(AppConfig):
    name = "cards"

    def ready(self) -> None:
        from cards import actions, lists, queries
        from cards.drills import player
        from cards.feeds import FEEDS
        from cards.loading.loader import CardLoader
        from dispatchfallback.core.lists import loading
        from dispatchfallback.core.live import chores, feeds
        from dispatchfallback.core.loading import loaders
        from outages.actions import lifetime

        actions.register_all()
        for name, feed in FEEDS.items():
            feeds.register(name, feed)
        loading.register(*lists.KINDS)
        loaders.register(CardLoader())
        chores.CHORES.append(player.play_due_calls)
        lifetime.STILL_LIVE.append(queries.still_live)
