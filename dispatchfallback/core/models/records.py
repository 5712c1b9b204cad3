"""Records that are kept outside the journal, because they are not part of any outage."""

from django.db import models


class AccessEvent(models.Model):
    """One line of the access log.

    It is separate from the journal so that an export does not change the journal, and so that a stranger's
    failed sign-ins cannot add to it.
    """

    at = models.DateTimeField()
    username = models.CharField(max_length=60, blank=True)
    address = models.CharField(max_length=60, blank=True)
    text = models.CharField(max_length=200)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.text


class Milestone(models.Model):
    """The last time that a recurring task was done, such as a backup or a check of the portable radios."""

    name = models.CharField(primary_key=True, max_length=30)
    at = models.DateTimeField()
    username = models.CharField(max_length=60, blank=True)
    note = models.CharField(max_length=500, blank=True)
    is_good = models.BooleanField(default=True)

    def __str__(self) -> str:
        return self.name
