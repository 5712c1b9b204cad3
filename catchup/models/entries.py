"""The catch-up queue, its batches, and the agency's CAD profile."""

from django.db import models

from cards.models import Card
from catchup import subjects
from catchup.cad import profiles
from outages.models import Outage

# An action adds this subject when it changes the queue as a whole, rather than one card.
QUEUE = subjects.QUEUE()


class Batch(models.Model):
    """A numbered, frozen set of entries, for someone to enter into CAD away from the workbench."""

    class State(models.TextChoices):
        OUT = "out", "Not yet confirmed"
        ENTERED = "entered", "Entered"
        WITHDRAWN = "withdrawn", "Withdrawn: do not enter it"

    outage = models.ForeignKey(Outage, on_delete=models.PROTECT, related_name="batches")
    number = models.PositiveIntegerField()
    made = models.DateTimeField()
    username = models.CharField(max_length=60)
    count = models.PositiveIntegerField()
    content = models.JSONField(help_text="The JSON export. The other formats are made from it.")
    checksum = models.CharField(max_length=64)
    state = models.CharField(max_length=10, choices=State, default=State.OUT)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["outage", "number"], name="one_batch_per_number")]

    def __str__(self) -> str:
        return f"Batch {self.number}"


class BatchFile(models.Model):
    """A batch in one file format. It is saved at its first download, so no upgrade or setting changes it."""

    batch = models.ForeignKey(Batch, on_delete=models.PROTECT, related_name="files")
    file_format = models.CharField(max_length=4)
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["batch", "file_format"], name="one_file_per_format")]

    def __str__(self) -> str:
        return f"{self.batch}.{self.file_format}"


class Entry(models.Model):
    """A card's catch-up status. The action that opens a card also creates its entry."""

    class State(models.TextChoices):
        WAITING = "waiting", "To enter"
        CHANGED = "changed", "To correct"
        BATCHED = "batched", "In a batch"
        ENTERED = "entered", "Entered"
        EXCUSED = "excused", "Skipped"
        MERGED = "merged", "Entered with its main card"
        VOID = "void", "Opened in error"

    QUEUED_STATES = (State.WAITING, State.CHANGED)

    card = models.OneToOneField(Card, on_delete=models.PROTECT, primary_key=True, related_name="entry")
    state = models.CharField(max_length=10, choices=State, default=State.WAITING, db_index=True)
    sent = models.JSONField(null=True, help_text="The version of the call that CAD was last given.")
    batch = models.ForeignKey(Batch, on_delete=models.PROTECT, null=True, related_name="entries")
    earlier = models.JSONField(
        default=dict, help_text="The values from before it was last entered, for undoing that."
    )
    excuse = models.CharField(max_length=200, blank=True)
    accepted = models.JSONField(default=dict, help_text="The reason given for each accepted flag.")
    corrections = models.PositiveIntegerField(default=0)
    settled = models.DateTimeField(null=True, db_index=True)
    settled_by = models.CharField(max_length=110, blank=True)

    desk = models.CharField(
        max_length=40, blank=True, db_index=True, help_text="The browser tab that has claimed it."
    )
    holder = models.CharField(max_length=110, blank=True)
    taken = models.DateTimeField(null=True)
    taking = models.JSONField(
        null=True, help_text="The call as it was when claimed, so that it does not change while being copied."
    )
    kind = models.CharField(max_length=10, blank=True)
    begun_by = models.CharField(
        max_length=110, blank=True, help_text="The person who claimed it earlier and did not finish."
    )

    class Meta:
        ordering = ["card__received", "card_id"]

    def __str__(self) -> str:
        return str(self.card)

    @property
    def is_correction_skipped(self) -> bool:
        """Whether CAD was given the call, and only a later correction to it was skipped."""
        return self.state == self.State.EXCUSED and self.sent is not None

    @property
    def open_flags(self) -> list[str]:
        """The flags on the claimed call that nobody has accepted."""
        return [text for text in self.taking["flags"] if text not in self.accepted] if self.taking else []


class StoredProfile(models.Model):
    """The agency's CAD profile. There is no row until an administrator saves one."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    settings = models.JSONField()

    def __str__(self) -> str:
        return str(self.settings["name"])

    @classmethod
    def current(cls) -> profiles.Profile:
        row = cls.objects.first()
        return profiles.Profile(**row.settings) if row else profiles.COMMANDS
