from django.db import models

from dispatchfallback.core.models import ListRow


class Outage(models.Model):
    """A stretch of manual working. Every card belongs to one."""

    number = models.PositiveIntegerField(primary_key=True)
    started = models.DateTimeField()
    declared = models.DateTimeField(null=True, help_text="Null until a watch commander declares it.")
    ended = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            # All open outages would index the same value, 0.
            models.UniqueConstraint(
                models.F("number") * 0, condition=models.Q(ended=None), name="one_open_outage"
            )
        ]

    def __str__(self) -> str:
        return f"Outage {self.number}"

    @property
    def is_open(self) -> bool:
        return self.ended is None


class Contact(ListRow):
    """Someone to ring when things fail."""

    name = models.CharField(max_length=100)
    organisation = models.CharField(max_length=100, blank=True)
    role = models.CharField(max_length=100, blank=True)
    phone = models.CharField(max_length=100, blank=True)
    other_phone = models.CharField(max_length=100, blank=True)
    email = models.CharField(max_length=200, blank=True)
    notes = models.CharField(max_length=500, blank=True)
