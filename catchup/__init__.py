"""After CAD returns: the catch-up batch, the printed stack and the other exports."""
