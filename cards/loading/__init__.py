"""Loads cards from a file: matches the columns, checks every row, then saves in short transactions."""
