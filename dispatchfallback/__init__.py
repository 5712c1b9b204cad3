"""The web console that a dispatch center opens when its CAD or radio fails."""

from dispatchfallback.released import keep_released_names

keep_released_names(__name__)
