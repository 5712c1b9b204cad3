"""For the apps above this one. Each is sent inside the action's transaction, with `work` and `outage`."""

from django.dispatch import Signal

cad_failed = Signal()
"""CAD has been declared down, having been up."""
return_announced = Signal()
"""The room has gone back to CAD."""
return_taken_back = Signal()
"""The announcement was marked by mistake, and the room is still on cards."""
