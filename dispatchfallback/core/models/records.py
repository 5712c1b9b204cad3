"""What is worth knowing later, but is no part of any outage's record."""

from django.db import models


class AccessEvent(models.Model):
    """Kept outside the journal, so that an export changes nothing and a stranger can add nothing to it."""

    at = models.DateTimeField()
    username = models.CharField(max_length=60, blank=True)
    address = models.CharField(max_length=60, blank=True)
    text = models.CharField(max_length=200)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.text


class Milestone(models.Model):
    """The last time that something recurring was done, such as a backup or a check of the portables."""

    name = models.CharField(primary_key=True, max_length=30)
    at = models.DateTimeField()
    username = models.CharField(max_length=60, blank=True)
    note = models.CharField(max_length=500, blank=True)
    is_good = models.BooleanField(default=True)

    def __str__(self) -> str:
        return self.name
