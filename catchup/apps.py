from django.apps import AppConfig


class CatchupConfig(AppConfig):
    name = "catchup"

    def ready(self) -> None:
        from cards.signals import cards_changed
        from catchup import actions, queries, upkeep, workbench
        from dispatchfallback.core.live import feeds
        from outages.actions import lifetime

        actions.register_all()
        feeds.register("catch-up", workbench.FEED)
        cards_changed.connect(upkeep.when_cards_change)
        lifetime.STILL_OWED.append(queries.still_owed)
