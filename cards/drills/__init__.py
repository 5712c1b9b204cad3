"""Plays a scenario's calls onto the board during a drill."""
