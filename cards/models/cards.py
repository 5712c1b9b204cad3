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
    in_cad = models.BooleanField(default=False, help_text="Entered into CAD while it was open.")
    off_board = models.BooleanField(
        default=False, help_text="It is in CAD, and the room has gone back to CAD."
    )
    incomplete = models.BooleanField(default=False, help_text="Put on hold before the call was fully taken.")
    priority_by_hand = models.BooleanField(default=False, help_text="A person set it, not the call type.")
    involved = models.JSONField(default=list, help_text="People, vehicles and tows. See cards/involved.py.")
    alerts = models.JSONField(null=True, help_text="What must be acknowledged. See cards/actions/alerts.py.")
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
        """The same on one line, such as `Caller: Dana Example · Phone: 555-0100`."""
        return " · ".join(f"{field.label}: {text}" for field, text in self.details)

    @property
    def units(self) -> list["Assignment"]:
        """The primary, then the rest in turn."""
        return sorted(self.turns, key=lambda each: each.pk != self.primary_id)

    @property
    def turns(self) -> list["Assignment"]:
        """Those there from the start, then as dispatched. A tie goes to the first entered."""

        def order(each: Assignment) -> tuple[bool, datetime, int]:
            return not (each.dispatched or each.found_as), each.began or self.received, each.pk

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

    @property
    def units_in_danger(self) -> list["Assignment"]:
        return [each for each in self.units_on_it if each.unit and "emergency" in each.unit.state]

    @property
    def is_answered(self) -> bool:
        """Whether any unit has reached the scene."""
        return any(each.has_arrived for each in self.assignments.all())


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
    state = models.JSONField(default=dict, help_text="Apart from its calls. See cards/actions/activities.py.")
    freed = models.DateTimeField(null=True, help_text="When it last cleared a call.")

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
        """The furthest stamp that it has."""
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
        """Its place, destination and mileage, where it has them."""
        return {name: text for name in vocabulary.ASSIGNMENT_DETAILS if (text := getattr(self, name))}

    @property
    def place_of_help(self) -> str:
        """Where it arrives, if another unit on its call needs help away from the address."""
        return next((each.place for each in self.card.units_in_danger if each != self), "")

    @property
    def is_mileage_backward(self) -> bool:
        return vocabulary.is_mileage_backward(self.start_mileage, self.end_mileage)

    @property
    def is_self_assigned(self) -> bool:
        return self.found_as == vocabulary.SELF_ASSIGNED

    @property
    def began(self) -> datetime | None:
        """When it was dispatched, or put itself on the call."""
        own = filter(None, self.times.values()) if self.is_self_assigned else iter(())
        return self.dispatched or next(own, None)

    @property
    def has_arrived(self) -> bool:
        return any(
            getattr(self, stamp) or stamp == self.found_as
            for stamp in ("arrived", "transporting", "at_hospital")
        )

    @property
    def last_sign(self) -> datetime | None:
        """The latest time at which it is known to have been on this call."""
        times = [time for stamp, time in self.times.items() if stamp != "cleared"]
        return max(filter(None, [*times, self.acknowledged]), default=None)

    @property
    def whereabouts(self) -> str:
        """Where it is, or is going."""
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
        return self.times[self.status]

    @property
    def next_stamp(self) -> str:
        return NEXT_STAMP[self.status]

    @property
    def next_label(self) -> str:
        return "Clear" if self.next_stamp == "cleared" else STATUSES[self.next_stamp].label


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
        return subjects.BOLO(self.added_by)


class Series(models.Model):
    """The last number issued in a series such as M26. It only ever rises."""

    name = models.CharField(primary_key=True, max_length=12)
    last = models.PositiveIntegerField()

    def __str__(self) -> str:
        return self.name
