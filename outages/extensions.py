"""What `outages` adds to the core. See `dispatchfallback.core.hooks`."""

from dispatchfallback.core import hooks
from dispatchfallback.core.lists.loading import register_lists
from dispatchfallback.core.roles import Permission
from outages import actions, due_steps, guests
from outages.actions.work import OutageWork
from outages.lists import Contacts
from outages.notices import actions as notice_actions
from outages.notices import reaching, roster_extensions
from outages.roster_lists import Staff, Volunteers

actions.register_all()
actions.register_actions(
    OutageWork,
    Permission.WORK_CARDS,
    [
        ("notice.send", notice_actions.SendForm, notice_actions.send),
        ("notice.reach", reaching.ReachForm, reaching.reach),
    ],
)
roster_extensions.register_all()
register_lists(Contacts(), Staff(), Volunteers())
hooks.periodic_tasks.register("recording steps that come due", due_steps.record_due_steps)
hooks.periodic_tasks.register("ending idle guests' access", guests.dismiss_idle_guests)
hooks.account_disabled.register("access that a guest granted", guests.after_account_disabled)
