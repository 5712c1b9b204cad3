"""What `catchup` adds to the packages below it. See `dispatchfallback.core.hooks`."""

from cards import hooks as card_hooks
from catchup import actions, entry_states, queries, workbench
from catchup.readiness import details, guide
from dispatchfallback.core import hooks as core_hooks
from outages import hooks as outage_hooks

actions.register_all()
core_hooks.feeds.register("catch-up", workbench.FEED)
core_hooks.after_sign_in.register("guided setup", guide.after_sign_in)
outage_hooks.unfinished_work.register("catch-up", queries.unfinished_catch_up)
card_hooks.cards_changed.register("catch-up entries", entry_states.update_entries)
outage_hooks.unused_details.register("guided setup", details.unused)
