"""Telling people about a failure: who fills each role, and the messages that are sent to them."""
