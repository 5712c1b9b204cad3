"""Tracks outages and drills: what has failed and since when, and the procedures, checklists and staffing."""

from dispatchfallback.released import keep_released_names

keep_released_names(__name__)
