from datetime import datetime, timedelta

from django.db import models

from dispatchfallback.core import clock
from outages.models import Outage

RECOMMENDATIONS_DUE = timedelta(hours=72)


class Recommendation(models.Model):
    class State(models.TextChoices):
        OPEN = "open", "Open"
        DONE = "done", "Done"
        DROPPED = "dropped", "Dropped"

    outage = models.ForeignKey(Outage, on_delete=models.PROTECT, related_name="recommendations")
    text = models.CharField(max_length=2000)
    owner = models.CharField(max_length=100)
    state = models.CharField(max_length=10, choices=State, default=State.OPEN)
    made = models.DateTimeField()
    username = models.CharField(max_length=60, blank=True, default="", help_text="Who filed it.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.text

    @property
    def due(self) -> datetime | None:
        return self.outage.ended + RECOMMENDATIONS_DUE if self.outage.ended else None

    @property
    def is_overdue(self) -> bool:
        return self.state == self.State.OPEN and self.due is not None and self.due < clock.now()

    @property
    def state_text(self) -> str:
        return "OVERDUE" if self.is_overdue else self.get_state_display()


class Statement(models.Model):
    """One version of the cause of an outage, or of the supervisor's account of it. Every version is kept."""

    class Part(models.TextChoices):
        CAUSE = "cause", "Cause"
        ACCOUNT = "account", "Supervisor's account"

    outage = models.ForeignKey(Outage, on_delete=models.PROTECT, related_name="statements")
    part = models.CharField(max_length=10, choices=Part)
    version = models.PositiveIntegerField()
    text = models.TextField()
    username = models.CharField(max_length=60)
    at = models.DateTimeField()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["outage", "part", "version"], name="one_statement_per_version")
        ]

    def __str__(self) -> str:
        return self.text


class SignOff(models.Model):
    """A supervisor's approval of an outage's record, up to and including journal entry `seq`."""

    outage = models.ForeignKey(Outage, on_delete=models.PROTECT, related_name="sign_offs")
    username = models.CharField(max_length=60)
    at = models.DateTimeField()
    remark = models.CharField(max_length=2000, blank=True)
    seq = models.PositiveBigIntegerField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.username
