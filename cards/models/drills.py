"""The timed calls that a drill plays to the dispatchers."""

from datetime import datetime

from django.db import models

from outages.models import Outage


class Playback(models.Model):
    """How far a drill has played through its calls, and at what speed."""

    drill = models.OneToOneField(Outage, on_delete=models.PROTECT, primary_key=True, related_name="playback")
    name = models.CharField(max_length=100)
    speed = models.PositiveSmallIntegerField(
        help_text="A multiple of the calls' original pace. 0 means paused."
    )
    seconds = models.PositiveBigIntegerField(
        default=0, help_text="How far the playback had advanced at `as_of`."
    )
    as_of = models.DateTimeField()

    def __str__(self) -> str:
        return self.name

    def seconds_at(self, now: datetime) -> int:
        return self.seconds + self.speed * max(0, int((now - self.as_of).total_seconds()))


class DrillCall(models.Model):
    """A call that has yet to be played."""

    playback = models.ForeignKey(Playback, on_delete=models.PROTECT, related_name="calls")
    action_id = models.UUIDField(unique=True)
    seconds = models.PositiveBigIntegerField()
    fields = models.JSONField()

    class Meta:
        ordering = ["seconds", "id"]

    def __str__(self) -> str:
        return f"Call at {self.seconds} s"
