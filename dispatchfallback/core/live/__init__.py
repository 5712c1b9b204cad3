"""The live feed: the journal, rendered once per audience and written to every screen."""
