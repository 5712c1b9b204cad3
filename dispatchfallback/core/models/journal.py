from django.db import models

from dispatchfallback.core.changes import Change


class JournalEntry(models.Model):
    """One stored action. Database triggers refuse to change or delete it."""

    seq = models.PositiveBigIntegerField(primary_key=True)
    action_id = models.UUIDField(unique=True)
    type = models.CharField(max_length=40)
    outage = models.PositiveIntegerField(null=True, help_text="Null for accounts and agency settings.")
    at = models.DateTimeField(help_text="When it happened.")
    recorded = models.DateTimeField(help_text="When it was stored.")
    answer = models.JSONField(help_text="What the sender was told, to be repeated for a retry.")

    # The content. The chain holds only its salted digest, so a purge could remove it and keep the chain.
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
    """The journal's index: a thing that an entry changed, such as the card M26-0042."""

    entry = models.ForeignKey(JournalEntry, on_delete=models.PROTECT, related_name="mentions")
    kind = models.CharField(max_length=20)
    name = models.CharField(max_length=100)

    class Meta:
        indexes = [models.Index(fields=["kind", "name", "entry"], name="mentions_of_a_thing")]

    def __str__(self) -> str:
        return f"{self.kind} {self.name}"
