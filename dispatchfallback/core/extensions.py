"""What the core registers with its own hooks. See `dispatchfallback.core.hooks`."""

from dispatchfallback.core import hooks
from dispatchfallback.core.actions import ActionType
from dispatchfallback.core.backups.schedule import Schedule
from dispatchfallback.core.lists.loading import register_lists
from dispatchfallback.core.lists.people import People
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.sending import actions, queue

register_lists(People())
hooks.periodic_tasks.register("automatic backups", Schedule().back_up_when_due)
hooks.actions.register(actions.RETRY, ActionType(Permission.WORK_CARDS, actions.MessagesForm, actions.retry))
hooks.actions.register(
    actions.DISMISS, ActionType(Permission.WORK_CARDS, actions.MessagesForm, actions.dismiss)
)
hooks.receipt_filters.register("messages", actions.needs_receipt)
hooks.after_restore.register("messages", queue.stop_after_restore)
