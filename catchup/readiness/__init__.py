"""For the months with no outage: whether the centre is ready for the next."""
