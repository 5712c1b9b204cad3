"""Parses and matches locations as callers give them. This package does not use the database."""
