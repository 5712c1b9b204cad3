"""The after-action report, and the board as it was at a past time."""
