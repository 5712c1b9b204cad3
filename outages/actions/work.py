"""What every action in an outage does alike: find its outage, read its time, and write up the log."""

from datetime import datetime

from dispatchfallback.core.actions import Action, Invalid, Outcome
from dispatchfallback.core.actions.fields import Envelope, Text
from dispatchfallback.core.changes import Change
from dispatchfallback.core.models import Agency
from dispatchfallback.core.times.readings import Doubt, Reading
from dispatchfallback.core.times.spelling import UnreadableTime
from dispatchfallback.core.times.typed import read_typed
from outages import queries, subjects
from outages.actions import lifetime
from outages.models import Outage

Neighbours = tuple[datetime | None, datetime | None]


class Timed(Envelope):
    """`time` is when it happened as a person typed it, such as 1432. It is read as of `at`."""

    time = Text(required=False, max_length=60)


class OutageWork:
    def __init__(self, action: Action) -> None:
        self.action, self.data = action, action.data
        self.outcome = Outcome()

    def finish(self) -> Outcome:
        return self.outcome

    def outage(self, at: datetime | None = None) -> Outage:
        """The outage that the action names, or the open real one, or a new one."""
        return self._use(queries.numbered(self.data["outage"]) if self.data["outage"] else None, at)

    def existing_outage(self) -> Outage | None:
        """The same for an action that must never start one."""
        return queries.numbered(self.data["outage"]) if self.data["outage"] else queries.open_outage()

    def live_outage(self, at: datetime | None = None) -> Outage:
        """For a call or a failure, which must not land in an outage that is off the screens."""
        named = queries.numbered(self.data["outage"]) if self.data["outage"] else None
        is_over = named and named.ended and not (named.is_drill or named.is_loaded)
        return self._use(None if is_over else named, at)

    def _use(self, outage: Outage | None, at: datetime | None) -> Outage:
        outage = outage or lifetime.open_or_start(self.outcome, at=min(at or self.action.at, self.action.now))
        self.outcome.outage = outage.number
        return outage

    def belongs(self, outage: int, what: object) -> None:
        """For an action on something that has an outage already."""
        if self.data["outage"] not in (None, outage):
            raise Invalid(
                {"outage": [f"{what} belongs to outage {outage}, not outage {self.data['outage']}."]}
            )
        self.outcome.outage = outage

    def say(self, sentence: str) -> None:
        """Add to the outage's log, and redraw what the commander sees."""
        self.outcome.changes.append(Change(what="log", was=None, value=sentence))
        self.outcome.subjects.add(subjects.LOG(self.outcome.outage))

    def when(self, neighbours: Neighbours = (None, None)) -> Reading:
        """When the action happened: the typed `time` if there is one, or else `at`."""
        try:
            reading = self.typed("time", neighbours) if self.data.get("time") else Reading(self.action.at)
        except Invalid:
            if not self.action.late or "reviewer" in self.action.earlier:
                raise
            # Nobody is there to ask, and a slip of the finger must not keep a call off the board.
            reading = Reading(self.action.at, Doubt.UNREAD)
            self.outcome.answer["unread_time"] = self.data["time"]
        self.outcome.at = reading.instant
        return reading

    def typed(self, field: str, neighbours: Neighbours) -> Reading:
        agency, (after, before) = Agency.current(), neighbours
        try:
            return read_typed(
                self.data[field],
                now=self.action.at,
                zone=agency.zone,
                date_order=agency.date_order,
                after=after,
                before=before,
            )
        except UnreadableTime as error:
            raise Invalid({field: [str(error)]}) from None
