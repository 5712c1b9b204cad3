"""The work after CAD returns: entering cards into CAD, batches, paper, and the after-action report."""

from dispatchfallback.released import keep_released_names

keep_released_names(__name__)
