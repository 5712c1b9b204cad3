"""Checks, between outages, whether the dispatch center is ready for the next one."""
