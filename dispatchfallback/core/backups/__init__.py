"""Backing up, restoring and checking. A backup is a zipped SQLite file, whatever it was made from."""
