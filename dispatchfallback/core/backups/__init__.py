"""Backing up, restoring and verifying. A backup is a zipped SQLite file, even if made from PostgreSQL."""
