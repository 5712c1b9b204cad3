"""A stand-in for CAD, built from the published description of CU, CH and MR. It uses none of our code."""

from datetime import datetime


class Incident:
    def __init__(self, address):
        self.address, self.received, self.disposition = address, None, None
        self.primary, self.units = None, []

    def put_on(self, unit):
        """Assign the primary unit, as a dispatcher would on a normal call."""
        self.primary = unit

    def command(self, line):
        word, *slots = [slot.strip() for slot in line.split(",")]
        if word == "CU":
            assert self.received is None, "CU is for one unit only"
            assert self.primary is None, "CU is for a closed call"
            unit, received, *times, self.disposition = slots
        elif word == "MR":
            unit, (received, *times) = self.primary, slots
        else:
            assert word == "CH"
            assert self.received, "CH follows the line that gives RT"
            received, (unit, *times) = None, slots
        if received is not None:
            assert len(received) == 12, "RT would silently become the current hour"
            self.received = datetime.strptime(received, "%y%m%d%H%M%S")
        dispatched, en_route, arrived, cleared = map(self._time, times)
        if unit:
            self.units.append((unit, dispatched, en_route, arrived, cleared))

    def _time(self, text):
        assert len(text) in (0, 6, 12)
        whole = f"{self.received:%y%m%d}{text}"[-12:]
        return datetime.strptime(whole, "%y%m%d%H%M%S").isoformat() if text else None
