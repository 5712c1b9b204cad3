"""Reads times that people type or that files contain. This package uses no database and no clock."""
