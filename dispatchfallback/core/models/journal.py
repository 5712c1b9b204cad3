from django.db import models

from dispatchfallback.core.changes import Change


class JournalEntry(models.Model):
    """One saved action. Database triggers prevent it from being changed or deleted."""

    seq = models.PositiveBigIntegerField(primary_key=True)
    action_id = models.UUIDField(unique=True)
    type = models.CharField(max_length=40)
    outage = models.PositiveIntegerField(null=True, help_text="Null for accounts and agency settings.")
    at = models.DateTimeField(help_text="When it happened.")
    recorded = models.DateTimeField(help_text="When it was stored.")
    answer = models.JSONField(help_text="What the sender was told, to be repeated for a retry.")

    # These fields are the entry's content. The hash chain covers only their salted digest, so they could be
    # purged without breaking the chain.
    username = models.CharField(max_length=60)
    position = models.CharField(max_length=40, blank=True)
    sent = models.JSONField(help_text="The action's fields as they were sent.")
    changes: "models.JSONField[list[Change], list[Change]]" = models.JSONField(
        help_text="Each value set, with the value that it replaced."
    )
    salt = models.CharField(max_length=32)

    digest = models.CharField(max_length=64)
    hash = models.CharField(max_length=64)

    class Meta:
        ordering = ["seq"]

    def __str__(self) -> str:
        return f"{self.seq} {self.type}"


class Mention(models.Model):
    """A row of the journal's index. It names one thing that an entry affected, such as card M26-0042."""

    entry = models.ForeignKey(JournalEntry, on_delete=models.PROTECT, related_name="mentions")
    kind = models.CharField(max_length=20)
    name = models.CharField(max_length=100)

    class Meta:
        indexes = [models.Index(fields=["kind", "name", "entry"], name="mentions_of_a_thing")]

    def __str__(self) -> str:
        return f"{self.kind} {self.name}"
