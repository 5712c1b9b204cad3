"""From cards to what is typed into CAD."""
