"""The live feed. It renders each change once for each audience, and sends it to every open screen."""
