"""What `outages` adds to the core. See `dispatchfallback.core.hooks`."""

from dispatchfallback.core import hooks
from dispatchfallback.core.lists.loading import register_lists
from outages import actions, due_steps, guests
from outages.lists import Contacts
from outages.roster_lists import Staff, Volunteers

actions.register_all()
register_lists(Contacts(), Staff(), Volunteers())
hooks.periodic_tasks.register("recording steps that come due", due_steps.record_due_steps)
hooks.periodic_tasks.register("ending idle guests' access", guests.dismiss_idle_guests)
hooks.account_disabled.register("access that a guest granted", guests.after_account_disabled)
