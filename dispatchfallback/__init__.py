"""The web console that a dispatch centre opens when its CAD or radio fails."""
