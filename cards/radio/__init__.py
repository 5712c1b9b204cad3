"""Relays, roll calls and channel control, as screens and paper show them."""
