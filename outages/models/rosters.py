"""The rosters of people who can be called in, and the record of the volunteers who came."""

from django.db import models

from dispatchfallback.core.models import ListRow
from outages.models.failures import CallBack
from outages.models.outages import Outage


class RosterRow(ListRow):
    """Someone who can be asked to come in, and the ways to reach them."""

    name = models.CharField(max_length=100)
    phone = models.CharField(max_length=100, blank=True)
    other_phone = models.CharField(max_length=100, blank=True)
    addresses = models.CharField(max_length=500, blank=True)

    class Meta(ListRow.Meta):
        abstract = True

    @property
    def phones(self) -> list[str]:
        return [number for number in (self.phone, self.other_phone) if number]


class StaffMember(RosterRow):
    """An employee who can be called back to work."""

    job = models.CharField(max_length=100, blank=True)
    call_order = models.PositiveIntegerField(null=True)

    class Meta:
        ordering = [models.F("call_order").asc(nulls_last=True), "key"]


class Volunteer(RosterRow):
    """A member of the department's team of amateur radio volunteers."""

    call_sign = models.CharField(max_length=20, blank=True, help_text="The volunteer's own call sign.")
    identifier = models.CharField(max_length=40, blank=True, help_text="The one they are usually given.")


class VolunteerReply(models.Model):
    """What a volunteer last said when asked to come. The journal has the earlier replies."""

    outage = models.ForeignKey(Outage, on_delete=models.PROTECT, related_name="volunteer_replies")
    name = models.CharField(max_length=100)
    phone = models.CharField(max_length=100, blank=True, default="")
    state = models.CharField(max_length=10, choices=CallBack.State)
    note = models.CharField(max_length=200, blank=True)
    at = models.DateTimeField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name


class VolunteerShift(models.Model):
    """The period from a volunteer's check-in to their check-out."""

    outage = models.ForeignKey(Outage, on_delete=models.PROTECT, related_name="volunteer_shifts")
    name = models.CharField(max_length=100)
    phone = models.CharField(max_length=100, blank=True)
    call_sign = models.CharField(max_length=20, blank=True, help_text="The volunteer's own call sign.")
    identifier = models.CharField(max_length=40, help_text="What the department calls them on the air.")
    assignment = models.CharField(max_length=200, blank=True)
    checked_in = models.DateTimeField()
    checked_out = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.identifier} ({self.name})"


class VolunteerEntry(models.Model):
    """One line in the record of a volunteer's shift."""

    class Kind(models.TextChoices):
        CHECK_IN = "check_in"
        CHANGE = "change"
        ACTIVITY = "activity"
        CHECK_OUT = "check_out"

    shift = models.ForeignKey(VolunteerShift, on_delete=models.PROTECT, related_name="entries")
    kind = models.CharField(max_length=10, choices=Kind)
    identifier = models.CharField(max_length=40, help_text="The volunteer's identifier at the time.")
    text = models.TextField()
    at = models.DateTimeField()
    username = models.CharField(max_length=60)

    class Meta:
        ordering = ["at", "id"]

    def __str__(self) -> str:
        return self.text
