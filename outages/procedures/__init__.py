"""Procedures are TOML files. This package reads, stores and edits them, and suggests a level to declare."""
