"""Outages and drills: what has failed and since when, with procedures, checklists and staffing."""

from dispatchfallback.released import keep_released_names

keep_released_names(__name__)
