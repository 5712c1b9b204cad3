"""After CAD returns: entering the cards, batches, paper, and the after-action review."""
