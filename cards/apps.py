from django.apps import AppConfig


class CardsConfig(AppConfig):
    name = "cards"

    def ready(self) -> None:
        from cards import actions, lists, queries, verifying
        from cards.actions import cad_return, restores
        from cards.drills import player
        from cards.feeds import FEEDS
        from cards.late import receiving, review
        from cards.loading.loader import CardLoader
        from dispatchfallback.core import receipts
        from dispatchfallback.core.backups import checks, restoring
        from dispatchfallback.core.lists import loading
        from dispatchfallback.core.live import chores, feeds
        from dispatchfallback.core.loading import loaders
        from outages import checklist, signals
        from outages.actions import lifetime

        actions.register_all()
        for name, feed in FEEDS.items():
            feeds.register(name, feed)
        loading.register(*lists.KINDS)
        loaders.register(CardLoader())
        chores.CHORES.append(player.play_due_calls)
        lifetime.STILL_LIVE.append(queries.still_live)
        signals.cad_failed.connect(cad_return.when_cad_fails)
        signals.return_announced.connect(cad_return.lapse_next_number)
        signals.return_announced.connect(cad_return.follow_announcement)
        signals.return_taken_back.connect(cad_return.follow_announcement)
        checklist.FINDERS.update(
            came_on_duty=cad_return.came_on_duty, last_report_number=cad_return.last_report_number
        )
        lifetime.STILL_OWED.append(review.still_owed)
        checks.CHECKS.append(verifying.differences)
        restoring.restored.connect(restores.when_restored)
        receipts.WORTH_KEEPING.append(receiving.is_worth_keeping)
