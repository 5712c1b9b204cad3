"""Signing in, account lockouts and sessions."""
