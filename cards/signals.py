"""For the app above this one."""

from django.dispatch import Signal

cards_changed = Signal()
"""Sent at the end of an action, inside its transaction, with `work` and the cards' `numbers`."""
