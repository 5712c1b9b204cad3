"""Turns cards into the text that is entered into CAD.

The text goes into exports that agencies' programs read, so its wording and date format must not change.
"""
