"""What the core registers with its own hooks. See `dispatchfallback.core.hooks`."""

from dispatchfallback.core import hooks
from dispatchfallback.core.backups.schedule import Schedule
from dispatchfallback.core.lists.loading import register_lists
from dispatchfallback.core.lists.people import People

register_lists(People())
hooks.periodic_tasks.register("automatic backups", Schedule().back_up_when_due)
