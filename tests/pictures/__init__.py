"""The pictures in the manual. `scripts/pictures` takes them."""
