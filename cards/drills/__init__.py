"""Timed calls for a drill."""
