"""Cards, the units and notes on them, BOLOs, and the series that card numbers come from."""

from datetime import datetime

from django.db import models

from cards import subjects, vocabulary
from cards.fields import DETAILS, FIELDS, CardField
from cards.statuses import NEXT_STAMP, STAMPS, STATUSES
from dispatchfallback.core.changes import Subject
from outages.models import Outage


def _text(name: str) -> "models.CharField[str, str]":
    return models.CharField(max_length=FIELDS[name].limit, blank=True)


def _detail(name: str) -> "models.CharField[str, str]":
    return models.CharField(max_length=vocabulary.ASSIGNMENT_DETAILS[name].limit, blank=True)


class Card(models.Model):
    """The record of one call."""

    class Origin(models.TextChoices):
        CALLER = "", "From a caller"
        OFFICER = "officer", "Officer-initiated"
        CAD = "cad", "Already open in CAD"

    outage = models.ForeignKey(Outage, on_delete=models.PROTECT, related_name="cards")
    number = models.CharField(max_length=20, unique=True)
    opened_by = models.UUIDField(unique=True, help_text="The id of the action that opened the card.")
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
    entered = models.DateTimeField(
        help_text="When the card was saved. For a paper card, this is long after the call."
    )
    closed = models.DateTimeField(null=True)
    doubts = models.JSONField(default=dict, help_text="The reason for each time that needs checking.")
    acknowledged = models.DateTimeField(null=True, help_text="When the pending timer was last restarted.")
    primary = models.ForeignKey(
        "Assignment",
        on_delete=models.SET_NULL,
        null=True,
        related_name="+",
        help_text="The primary unit's assignment, if a dispatcher chose one.",
    )
    linked = models.ManyToManyField("self", help_text="Separate calls that are related to this call.")
    attached_to = models.ForeignKey(
        "self",
        on_delete=models.PROTECT,
        null=True,
        related_name="attached",
        help_text="The main card, if this card is another report of the same call.",
    )
    handoff = models.ForeignKey(
        "Handoff", on_delete=models.PROTECT, null=True, related_name="+", help_text="The latest handoff."
    )
    diverted = models.BooleanField(default=False, help_text="A 911 call that was taken at another center.")
    signalled = models.BooleanField(default=False, help_text="A channel has been closed for this call.")
    broadcast = models.BooleanField(
        default=False, help_text="The call has been broadcast for any unit to take."
    )
    answers = models.JSONField(
        default=list, help_text="The units that answered that broadcast, and from where."
    )
    in_cad = models.BooleanField(default=False, help_text="The call was entered into CAD while it was open.")
    off_board = models.BooleanField(
        default=False, help_text="The call is in CAD, and dispatch has gone back to CAD."
    )
    incomplete = models.BooleanField(default=False, help_text="Put on hold before the call was fully taken.")
    priority_by_hand = models.BooleanField(
        default=False, help_text="The priority came from a person, not from the call type."
    )
    involved = models.JSONField(default=list, help_text="People, vehicles and tows. See cards/involved.py.")
    alerts = models.JSONField(
        null=True, help_text="Alerts that must be acknowledged. See cards/actions/alerts.py."
    )
    closed_by_attaching = models.BooleanField(default=False)
    place = models.CharField(
        max_length=200, blank=True, help_text="The normalized location, for finding other calls there."
    )
    words = models.TextField(
        blank=True, help_text="All the text that has ever been on the card, for searching."
    )

    class Meta:
        ordering = ["received", "id"]
        indexes = [
            models.Index(fields=["place", "received"], name="cards_at_a_place"),
            models.Index(fields=["closed"], name="cards_as_closed"),
            models.Index(fields=["outage", "received", "id"], name="cards_as_received"),
            models.Index(fields=["outage"], condition=models.Q(closed=None), name="open_cards"),
            models.Index(
                fields=["outage"], condition=models.Q(alerts__isnull=False), name="cards_with_alerts"
            ),
        ]

    def __str__(self) -> str:
        return self.number

    @property
    def subject(self) -> Subject:
        return subjects.CARD(self.number)

    @property
    def details(self) -> list[tuple[CardField, str]]:
        """Each field of `Group.DETAIL` that has a value, such as the caller's name, with that value."""
        return [(field, text) for field in DETAILS if (text := getattr(self, field.name))]

    @property
    def details_text(self) -> str:
        """The card's details on one line, such as `Caller: Dana Example · Phone: 555-0100`."""
        return " · ".join(f"{field.label}: {text}" for field, text in self.details)

    @property
    def units(self) -> list["Assignment"]:
        """The card's assignments, with the primary unit first and the rest in the order they joined."""
        return sorted(self.ordered_assignments, key=lambda assignment: assignment.pk != self.primary_id)

    @property
    def ordered_assignments(self) -> list["Assignment"]:
        """The card's assignments, in the order in which the units joined the call.

        Those with neither a dispatched time nor a `found_as` come first. A tie goes to the first entered.
        """

        def order(assignment: Assignment) -> tuple[bool, datetime, int]:
            return (
                not (assignment.dispatched or assignment.found_as),
                assignment.began or self.received,
                assignment.pk,
            )

        return sorted(self.assignments.all(), key=order)

    @property
    def short_number(self) -> str:
        """The number as it is said on the radio and typed after #, such as `42` for M26-0042."""
        return self.number.rpartition("-")[2].lstrip("0")

    @property
    def is_void(self) -> bool:
        """Whether the card was closed as entered in error."""
        return self.closed is not None and self.disposition == vocabulary.VOID

    @property
    def active_assignments(self) -> list["Assignment"]:
        """The assignments of the units that have not cleared."""
        return [each for each in self.units if each.cleared is None]

    @property
    def emergency_assignments(self) -> list["Assignment"]:
        """The assignments of the units that have not cleared and have an emergency."""
        return [
            assignment
            for assignment in self.active_assignments
            if assignment.unit and "emergency" in assignment.unit.state
        ]

    @property
    def is_answered(self) -> bool:
        """Whether any unit has reached the scene."""
        return any(each.has_arrived for each in self.assignments.all())


class Unit(models.Model):
    """A unit on one outage's board. Its status is computed from its assignments, in `cards.duty`."""

    class Duty(models.TextChoices):
        ON = "on", "On duty"
        OFF = "off", "Off duty"
        OUT = "out", "Out of service"

    outage = models.ForeignKey(Outage, on_delete=models.PROTECT, related_name="units")
    call_sign = models.CharField(max_length=vocabulary.CALL_SIGN_LIMIT)
    duty = models.CharField(
        max_length=3, choices=Duty, blank=True, help_text="If empty, the agency's unit list decides."
    )
    details = models.JSONField(
        default=dict, help_text="Crew, district and so on, where they differ from the list."
    )
    state = models.JSONField(
        default=dict, help_text="What the unit is doing apart from calls. See cards/actions/activities.py."
    )
    freed = models.DateTimeField(null=True, help_text="When the unit last cleared a call.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["outage", "call_sign"], name="one_unit_per_call_sign")]

    def __str__(self) -> str:
        return self.call_sign


class Assignment(models.Model):
    """One unit's work on one card. A unit that is sent back to a call gets a second assignment."""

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
    doubts = models.JSONField(default=dict, help_text="The reason for each time that needs checking.")
    found_as = models.CharField(
        max_length=20,
        blank=True,
        help_text="If the unit was not dispatched from here, its status when the card was opened.",
    )
    acknowledged = models.DateTimeField(null=True, help_text="The unit's last status check.")
    place = _detail("place")
    destination = _detail("destination")
    start_mileage = _detail("start_mileage")
    end_mileage = _detail("end_mileage")

    class Meta:
        indexes = [models.Index(fields=["unit"], condition=models.Q(cleared=None), name="units_on_calls")]

    def __str__(self) -> str:
        return self.call_sign or "Unnamed unit"

    @property
    def call_sign(self) -> str:
        return self.unit.call_sign if self.unit else ""

    @property
    def times(self) -> dict[str, datetime | None]:
        return {stamp: getattr(self, stamp) for stamp in STAMPS}

    @property
    def status(self) -> str:
        """The name of the furthest status that the unit has reached on this call."""
        reached = (stamp for stamp, time in reversed(self.times.items()) if time or stamp == self.found_as)
        return next(reached, "dispatched")

    @property
    def status_label(self) -> str:
        return STATUSES[self.status].label

    @property
    def letter(self) -> str:
        return STATUSES[self.status].letter

    @property
    def details(self) -> dict[str, str]:
        """The unit's place, destination and mileage, leaving out any that are empty."""
        return {name: text for name in vocabulary.ASSIGNMENT_DETAILS if (text := getattr(self, name))}

    @property
    def emergency_place_of_others(self) -> str:
        """The place of another unit on this call that needs help away from the address, if there is one."""
        return next((other.place for other in self.card.emergency_assignments if other != self), "")

    @property
    def is_mileage_backward(self) -> bool:
        return vocabulary.is_mileage_backward(self.start_mileage, self.end_mileage)

    @property
    def is_self_assigned(self) -> bool:
        return self.found_as == vocabulary.SELF_ASSIGNED

    @property
    def began(self) -> datetime | None:
        """When the unit was dispatched or self-assigned."""
        recorded_times = filter(None, self.times.values()) if self.is_self_assigned else iter(())
        return self.dispatched or next(recorded_times, None)

    @property
    def has_arrived(self) -> bool:
        return any(
            getattr(self, stamp) or stamp == self.found_as
            for stamp in ("arrived", "transporting", "at_hospital")
        )

    @property
    def last_activity(self) -> datetime | None:
        """The latest time at which the unit is known to have been on this call."""
        times = [time for stamp, time in self.times.items() if stamp != "cleared"]
        return max(filter(None, [*times, self.acknowledged]), default=None)

    @property
    def whereabouts(self) -> str:
        """Where the unit is, or "To" and the place where it is going."""
        if self.place:
            return self.place
        if self.status == "transporting":
            return f"To {self.destination or 'an unknown destination'}"
        if self.status == "at_hospital":
            return self.destination or "Unknown destination"
        is_on_its_way = self.status in ("dispatched", "en_route") and self.card.location
        return f"To {self.card.location}" if is_on_its_way else self.card.location

    @property
    def since(self) -> datetime | None:
        """When the unit's current status began."""
        return self.times[self.status]

    @property
    def next_stamp(self) -> str:
        return NEXT_STAMP[self.status]

    @property
    def next_label(self) -> str:
        return "Clear" if self.next_stamp == "cleared" else STATUSES[self.next_stamp].label


class Note(models.Model):
    """A note on a card. A note can be struck, but is never erased."""

    card = models.ForeignKey(Card, on_delete=models.PROTECT, related_name="notes")
    added_by = models.UUIDField(unique=True, help_text="The id of the action that added the note.")
    text = models.TextField()
    at = models.DateTimeField()
    username = models.CharField(max_length=60)
    struck = models.BooleanField(default=False)

    class Meta:
        ordering = ["at", "id"]

    def __str__(self) -> str:
        return f"Note {self.added_by}"


class Bolo(models.Model):
    """A be-on-the-lookout notice. It stays up after its outage ends, until someone cancels it."""

    outage = models.ForeignKey(Outage, on_delete=models.PROTECT, related_name="lookouts")
    added_by = models.UUIDField(unique=True, help_text="The id of the action that posted the BOLO.")
    text = models.CharField(max_length=vocabulary.BOLO_LIMIT)
    at = models.DateTimeField()
    username = models.CharField(max_length=60)
    cancelled = models.BooleanField(default=False)

    class Meta:
        db_table = "cards_lookout"

    def __str__(self) -> str:
        return f"BOLO {self.added_by}"

    @property
    def subject(self) -> Subject:
        return subjects.BOLO(self.added_by)


class Series(models.Model):
    """The last card number issued in a series such as M26. The number never goes down."""

    name = models.CharField(primary_key=True, max_length=12)
    last = models.PositiveIntegerField()

    def __str__(self) -> str:
        return self.name
