"""What `cards` adds to the core and to `outages`. See `dispatchfallback.core.hooks`."""

from cards import actions, hooks, lists, loose_ends, queries, verifying
from cards.actions import cad_return, restores
from cards.drills import actions as drill_actions
from cards.drills import player
from cards.feeds import FEEDS
from cards.late import receiving, review
from cards.loading.loader import CardLoader
from cards.paging import actions as paging_actions
from cards.paging import dispatching
from cards.radio import tied_steps
from dispatchfallback.core import hooks as core_hooks
from dispatchfallback.core.lists.loading import register_lists
from outages import hooks as outage_hooks

actions.register_all()
drill_actions.register_all()
paging_actions.register_all()
hooks.cards_changed.register("paging", dispatching.after_action)
core_hooks.receipt_filters.register("paging", paging_actions.needs_receipt)
for name, feed in FEEDS.items():
    core_hooks.feeds.register(name, feed)
register_lists(*lists.KINDS)
core_hooks.loaders.register(CardLoader.name, CardLoader())
core_hooks.periodic_tasks.register("playing a drill's calls", player.play_due_calls)
core_hooks.database_checks.register("cards", verifying.differences)
core_hooks.receipt_filters.register("cards", receiving.needs_receipt)
core_hooks.after_restore.register("card and report numbers", restores.skip_numbers_after_restore)

outage_hooks.active_work.register("open calls", queries.describe_active_work)
outage_hooks.unfinished_work.register("late entries", review.describe_unreviewed)
outage_hooks.placeholders.register("came_on_duty", cad_return.came_on_duty)
outage_hooks.placeholders.register("last_report_number", cad_return.last_report_number)
outage_hooks.loose_ends.register("unheard units", loose_ends.describe_unheard_units)
outage_hooks.loose_ends.register("unavailable units", loose_ends.describe_unavailable_units)
outage_hooks.loose_ends.register("relays", tied_steps.describe_posted_relays)
for name, tie in tied_steps.TIES.items():
    outage_hooks.ties.register(name, tie)
outage_hooks.cad_return_doubts.register("open calls", cad_return.describe_calls_not_in_cad)
outage_hooks.cad_failed.register("open calls", cad_return.take_calls_back_from_cad)
outage_hooks.cad_return_announced.register("report numbers", cad_return.forget_next_report_number)
outage_hooks.cad_return_announced.register("open calls", cad_return.update_calls_in_cad)
outage_hooks.cad_return_withdrawn.register("open calls", cad_return.update_calls_in_cad)
