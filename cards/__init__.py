"""Calls and units: cards, assignments, the live board and loading cards from files."""
