"""Looking back on an outage."""
