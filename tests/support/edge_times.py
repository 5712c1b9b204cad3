"""A Hypothesis strategy for times that are easy to get wrong."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from hypothesis import strategies as st

# Midnight, New Year, and both clock changes; Lord Howe's are half an hour, and Havana's are at midnight.
EDGES = [
    ("America/Los_Angeles", "2026-03-03T08:00Z"),
    ("America/Los_Angeles", "2026-01-01T08:00Z"),
    ("America/Los_Angeles", "2026-03-08T10:00Z"),
    ("America/Los_Angeles", "2026-11-01T09:00Z"),
    ("Europe/Dublin", "2021-03-28T01:00Z"),
    ("Europe/Dublin", "2021-10-31T01:00Z"),
    ("Australia/Lord_Howe", "2024-04-06T15:00Z"),
    ("America/Havana", "2024-03-10T05:00Z"),
    ("America/Havana", "2024-11-03T05:00Z"),
]


@st.composite
def moments(draw):
    """Draw a time zone, and an instant within two hours of one of its `EDGES`."""
    zone, edge = draw(st.sampled_from(EDGES))
    return ZoneInfo(zone), datetime.fromisoformat(edge) + timedelta(seconds=draw(st.integers(-7200, 7200)))
