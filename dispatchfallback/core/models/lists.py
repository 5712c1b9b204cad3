import uuid

from django.db import models


class ListRow(models.Model):
    """One row of one of the agency's lists."""

    key = models.TextField(unique=True, help_text="What tells it from the other rows, in one letter case.")

    class Meta:
        abstract = True
        ordering = ["key"]

    def __str__(self) -> str:
        return self.key


class ListVersion(models.Model):
    """A value that changes whenever its list does, so that every process knows to read the list again."""

    name = models.CharField(primary_key=True, max_length=30)
    version = models.UUIDField(default=uuid.uuid4)
    changed = models.DateTimeField()

    def __str__(self) -> str:
        return self.name
