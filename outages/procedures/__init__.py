"""Procedures as data: their shape, the reader of their files, and which level fits what is down."""
