from datetime import datetime

from django.db import models

from cards import vocabulary
from dispatchfallback.core.journal import Subject
from outages.models import Outage


def _text(name: str) -> "models.CharField[str, str]":
    return models.CharField(max_length=vocabulary.FIELDS[name].limit, blank=True)


class Card(models.Model):
    """One call."""

    class Origin(models.TextChoices):
        CALLER = "", "From a caller"
        OFFICER = "officer", "Officer-initiated"
        CAD = "cad", "Already open in CAD"

    outage = models.ForeignKey(Outage, on_delete=models.PROTECT, related_name="cards")
    number = models.CharField(max_length=20, unique=True)
    opened_by = models.UUIDField(unique=True, help_text="The id of the action that opened it.")
    external_id = models.CharField(max_length=vocabulary.EXTERNAL_ID_LIMIT, blank=True)
    location = _text("location")
    call_type = _text("call_type")
    priority = _text("priority")
    caller_name = _text("caller_name")
    caller_phone = _text("caller_phone")
    narrative = models.TextField(blank=True)
    district = _text("district")
    cad_number = _text("cad_number")
    origin = models.CharField(max_length=10, choices=Origin, blank=True)
    disposition = _text("disposition")
    report_number = _text("report_number")
    received = models.DateTimeField()
    entered = models.DateTimeField(help_text="When it was stored, which for a paper card is much later.")
    closed = models.DateTimeField(null=True)
    doubts = models.JSONField(default=dict, help_text="For each time that needs a second look, why.")
    acknowledged = models.DateTimeField(null=True, help_text="When its waiting timer was last restarted.")
    primary = models.ForeignKey(
        "Assignment", on_delete=models.SET_NULL, null=True, related_name="+", help_text="If one was named."
    )
    linked = models.ManyToManyField("self", help_text="Separate calls that have to do with this one.")
    attached_to = models.ForeignKey(
        "self",
        on_delete=models.PROTECT,
        null=True,
        related_name="attached",
        help_text="The same call's main card.",
    )
    handoff = models.ForeignKey(
        "Handoff", on_delete=models.PROTECT, null=True, related_name="+", help_text="Its latest."
    )
    diverted = models.BooleanField(default=False, help_text="A 911 call that was taken at another centre.")
    signalled = models.BooleanField(default=False, help_text="A channel has been closed for it.")
    broadcast = models.BooleanField(default=False, help_text="Any unit has been asked to take it.")
    in_cad = models.BooleanField(default=False, help_text="Handed to CAD while open, and so off the board.")
    closed_by_attaching = models.BooleanField(default=False)
    place = models.CharField(
        max_length=200, blank=True, help_text="The location's key, to find others there."
    )
    words = models.TextField(blank=True, help_text="All that has ever been written on it, for searching.")

    class Meta:
        ordering = ["received", "id"]
        indexes = [
            models.Index(fields=["place", "received"], name="cards_at_a_place"),
            models.Index(fields=["closed"], name="cards_as_closed"),
            models.Index(fields=["outage", "received", "id"], name="cards_as_received"),
            models.Index(fields=["outage"], condition=models.Q(closed=None), name="open_cards"),
        ]

    def __str__(self) -> str:
        return self.number

    @property
    def subject(self) -> Subject:
        return Subject("card", self.number)

    @property
    def units(self) -> list["Assignment"]:
        """The primary, then the rest in turn."""
        return sorted(self.turns, key=lambda each: each.pk != self.primary_id)

    @property
    def turns(self) -> list["Assignment"]:
        """Those there from the start, then as dispatched. A tie goes to the first entered."""

        def order(each: Assignment) -> tuple[bool, datetime, int]:
            return not (each.dispatched or each.found_as), each.dispatched or self.received, each.pk

        return sorted(self.assignments.all(), key=order)

    @property
    def short_number(self) -> str:
        """As it is said on the radio, and typed after #."""
        return self.number.rpartition("-")[2].lstrip("0")

    @property
    def is_void(self) -> bool:
        return self.closed is not None and self.disposition == vocabulary.VOID

    @property
    def units_on_it(self) -> list["Assignment"]:
        return [each for each in self.units if each.cleared is None]


class Unit(models.Model):
    """A unit on one outage's board. What it is doing follows from its assignments."""

    class Duty(models.TextChoices):
        ON = "on", "On duty"
        OFF = "off", "Off duty"
        OUT = "out", "Out of service"

    outage = models.ForeignKey(Outage, on_delete=models.PROTECT, related_name="units")
    call_sign = models.CharField(max_length=vocabulary.CALL_SIGN_LIMIT)
    duty = models.CharField(
        max_length=3, choices=Duty, blank=True, help_text="Empty: as the agency's list says."
    )
    details = models.JSONField(
        default=dict, help_text="Crew, district and so on, where they differ from the list."
    )

    class Meta:
        constraints = [models.UniqueConstraint(fields=["outage", "call_sign"], name="one_unit_per_call_sign")]

    def __str__(self) -> str:
        return self.call_sign


class Assignment(models.Model):
    """One unit's turn on one card. A unit sent back to a call has a second."""

    card = models.ForeignKey(Card, on_delete=models.PROTECT, related_name="assignments")
    unit = models.ForeignKey(
        Unit,
        on_delete=models.PROTECT,
        related_name="assignments",
        null=True,
        help_text="Null for times from a file that names no unit.",
    )
    dispatched = models.DateTimeField(null=True)
    en_route = models.DateTimeField(null=True)
    arrived = models.DateTimeField(null=True)
    transporting = models.DateTimeField(null=True)
    at_hospital = models.DateTimeField(null=True)
    cleared = models.DateTimeField(null=True)
    doubts = models.JSONField(default=dict, help_text="For each time that needs a second look, why.")
    found_as = models.CharField(
        max_length=20,
        blank=True,
        help_text="For a unit that we did not send: its status when the card was opened.",
    )
    acknowledged = models.DateTimeField(null=True, help_text="Its last welfare check.")

    class Meta:
        indexes = [models.Index(fields=["unit"], condition=models.Q(cleared=None), name="units_on_calls")]

    def __str__(self) -> str:
        return self.call_sign or "Unnamed unit"

    @property
    def call_sign(self) -> str:
        return self.unit.call_sign if self.unit else ""

    @property
    def times(self) -> dict[str, datetime | None]:
        return {stamp: getattr(self, stamp) for stamp in vocabulary.STAMPS}

    @property
    def status(self) -> str:
        """The furthest stamp that it has."""
        reached = (stamp for stamp, time in reversed(self.times.items()) if time or stamp == self.found_as)
        return next(reached, "dispatched")

    @property
    def status_label(self) -> str:
        return vocabulary.STAMPS[self.status]

    @property
    def since(self) -> datetime | None:
        return self.times[self.status]

    @property
    def next_stamp(self) -> str:
        return vocabulary.NEXT_STAMP[self.status]

    @property
    def next_label(self) -> str:
        return "Clear" if self.next_stamp == "cleared" else vocabulary.STAMPS[self.next_stamp]


class Note(models.Model):
    card = models.ForeignKey(Card, on_delete=models.PROTECT, related_name="notes")
    added_by = models.UUIDField(unique=True, help_text="The id of the action that added it.")
    text = models.TextField()
    at = models.DateTimeField()
    username = models.CharField(max_length=60)
    struck = models.BooleanField(default=False)

    class Meta:
        ordering = ["at", "id"]

    def __str__(self) -> str:
        return f"Note {self.added_by}"


class Lookout(models.Model):
    """A be-on-the-lookout notice. It outlasts its outage, until someone cancels it."""

    outage = models.ForeignKey(Outage, on_delete=models.PROTECT, related_name="lookouts")
    added_by = models.UUIDField(unique=True, help_text="The id of the action that posted it.")
    text = models.CharField(max_length=vocabulary.LOOKOUT_LIMIT)
    at = models.DateTimeField()
    username = models.CharField(max_length=60)
    cancelled = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"Lookout {self.added_by}"

    @property
    def subject(self) -> Subject:
        return Subject("lookout", str(self.added_by))


class Series(models.Model):
    """The last number issued in a series such as M26. It only ever rises."""

    name = models.CharField(primary_key=True, max_length=12)
    last = models.PositiveIntegerField()

    def __str__(self) -> str:
        return self.name
