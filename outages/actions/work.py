"""What all actions in an outage share: finding the outage, reading a typed time, and writing to the log."""

from datetime import datetime

from dispatchfallback.core.actions import Action, Conflict, Invalid, Outcome
from dispatchfallback.core.actions.fields import Envelope, Text
from dispatchfallback.core.changes import Change
from dispatchfallback.core.models import Agency
from dispatchfallback.core.times.parsing import UnreadableTime
from dispatchfallback.core.times.readings import Reading, TimeFlag
from dispatchfallback.core.times.typed import read_typed
from outages import queries, subjects
from outages.actions import lifecycle
from outages.models import Outage

# The recorded times that come just before and just after a typed time, where they are known.
Neighbors = tuple[datetime | None, datetime | None]


class TimedForm(Envelope):
    """The base form for an action with a typed `time`, such as 1432, which is read relative to `at`."""

    time = Text(required=False, max_length=60)


class OutageWork:
    """One action in progress. Its handler reads `data` and collects what it changes in `outcome`."""

    def __init__(self, action: Action) -> None:
        self.action, self.data = action, action.data
        self.outcome = Outcome()

    def finish(self) -> Outcome:
        return self.outcome

    def outage(self, at: datetime | None = None) -> Outage:
        """Return the outage that the action names, or else the open real outage, or else a new one."""
        return self._use(queries.outage_by_number(self.data["outage"]) if self.data["outage"] else None, at)

    def existing_outage(self) -> Outage | None:
        """Return the outage that the action names, or else the open real outage. Never start one."""
        return queries.outage_by_number(self.data["outage"]) if self.data["outage"] else queries.open_outage()

    def live_outage(self, at: datetime | None = None) -> Outage:
        """Return the outage for a new call or failure.

        This is like `outage`, but it ignores a named real outage that has ended, because nobody would see
        the call or failure there. A drill or a loaded outage is used even if it has ended.
        """
        named = queries.outage_by_number(self.data["outage"]) if self.data["outage"] else None
        is_over = named and named.ended and not (named.is_drill or named.is_loaded)
        return self._use(None if is_over else named, at)

    def _use(self, outage: Outage | None, at: datetime | None) -> Outage:
        outage = outage or lifecycle.open_or_start(
            self.outcome, at=min(at or self.action.at, self.action.now)
        )
        self.outcome.outage = outage.number
        return outage

    def require_outage(self, outage: int, what: object) -> None:
        """Record that the action is in the outage of `what`, and refuse it if it names a different one."""
        if self.data["outage"] not in (None, outage):
            raise Invalid(
                {"outage": [f"{what} belongs to outage {outage}, not outage {self.data['outage']}."]}
            )
        self.outcome.outage = outage

    def ask(self, question: str) -> None:
        """Refuse the action until the sender repeats it with this exact question as `confirmed`."""
        if question and self.is_asking and self.data["confirmed"] != question:
            raise Conflict({"confirmed": [question]}, question=question)

    @property
    def is_asking(self) -> bool:
        """Whether to ask for confirmation. The sender must opt in, and a late action cannot be asked."""
        return "confirmed" in self.action.sent and not self.action.late

    def write_to_log(self, sentence: str) -> None:
        """Add a sentence to the outage's log, and redraw the commander's panels."""
        self.outcome.changes.append(Change(what="log", was=None, value=sentence))
        self.outcome.subjects.add(subjects.LOG(self.outcome.outage))

    def when(self, neighbors: Neighbors = (None, None)) -> Reading:
        """Return when the action happened: the typed `time` if there is one, or else `at`."""
        try:
            reading = (
                self.read_typed_time("time", neighbors) if self.data.get("time") else Reading(self.action.at)
            )
        except Invalid:
            if not self.action.late or "reviewer" in self.action.earlier:
                raise
            # Nobody can be asked to retype a late entry, and a typo must not keep a call off the board.
            reading = Reading(self.action.at, TimeFlag.UNREAD)
            self.outcome.answer["unread_time"] = self.data["time"]
        self.outcome.at = reading.instant
        return reading

    def read_typed_time(self, field: str, neighbors: Neighbors) -> Reading:
        """Read the time typed in a field. The times just before and after it help to decide its date."""
        agency, (after, before) = Agency.current(), neighbors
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
