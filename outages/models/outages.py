from django.db import models

from dispatchfallback.core.changes import Subject
from dispatchfallback.core.models import ListRow
from outages import subjects


class Outage(models.Model):
    """A period of manual dispatching, or a drill. Every card belongs to an outage."""

    number = models.PositiveIntegerField(primary_key=True)
    is_drill = models.BooleanField(default=False)
    is_loaded = models.BooleanField(
        default=False, help_text="Created from a file of past calls. It was never shown on the board."
    )
    planned_for = models.DateTimeField(null=True)
    is_awaited = models.BooleanField(
        default=False, help_text="The outage is planned, and has no call or declaration yet."
    )
    started = models.DateTimeField()
    declared = models.DateTimeField(null=True, help_text="Null until a watch commander declares it.")
    ended = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["is_drill"], condition=models.Q(ended=None), name="one_open_of_each"
            )
        ]

    def __str__(self) -> str:
        return f"{'Drill' if self.is_drill else 'Outage'} {self.number}"

    @property
    def is_open(self) -> bool:
        return self.ended is None

    @property
    def file_name(self) -> str:
        return f"{'DRILL' if self.is_drill else 'outage'}-{self.number}"

    @property
    def subject(self) -> Subject:
        return subjects.OUTAGE(self.number)


class StoredProcedure(models.Model):
    """A procedure that the agency has added, changed or turned off."""

    id = models.CharField(primary_key=True, max_length=40)
    enabled = models.BooleanField(default=True)
    source = models.TextField(
        blank=True, help_text="The procedure's TOML. Empty if the shipped version is used."
    )

    def __str__(self) -> str:
        return self.id


class Contact(ListRow):
    """Someone to call when something fails."""

    name = models.CharField(max_length=100)
    organisation = models.CharField(max_length=100, blank=True)
    role = models.CharField(max_length=100, blank=True)
    phone = models.CharField(max_length=100, blank=True)
    other_phone = models.CharField(max_length=100, blank=True)
    email = models.CharField(max_length=200, blank=True)
    notes = models.CharField(max_length=500, blank=True)
    notify_as = models.TextField(
        blank=True,
        default="",
        help_text="The roles that were chosen for this contact. See `notices.directory`.",
    )
    addresses = models.CharField(
        max_length=500, blank=True, default="", help_text="Where messages go, in addition to `email`."
    )
