"""Calls and units: cards, assignments, the live board and loading cards from files."""

from dispatchfallback.released import keep_released_names

keep_released_names(__name__)
