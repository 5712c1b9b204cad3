"""Relays, handoffs, roll calls and closed channels, which get calls to units when the radio is limited."""

from django.db import models

from cards.models.cards import Card
from outages.models import Outage


class Relay(models.Model):
    """A place in the field where a unit takes calls from dispatch and passes them on."""

    outage = models.ForeignKey(Outage, on_delete=models.PROTECT, related_name="relays")
    name = models.CharField(max_length=80)
    holder = models.CharField(max_length=100, blank=True)
    callback = models.CharField(max_length=60, blank=True)
    stood_down = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    @property
    def position_name(self) -> str:
        """The name of this relay's position in the outage's staffing record."""
        return f"Relay unit at {self.name}"


class Handoff(models.Model):
    """A card passed to another position or to a relay."""

    card = models.ForeignKey(Card, on_delete=models.PROTECT, related_name="handoffs")
    to = models.CharField(max_length=80)
    relay = models.ForeignKey(Relay, on_delete=models.PROTECT, null=True, related_name="handoffs")
    relayed = models.DateTimeField()
    received = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Relay {self.to}" if self.relay_id else self.to


class RollCall(models.Model):
    """A roll call of the units. Only the latest roll call in an outage is in effect."""

    outage = models.ForeignKey(Outage, on_delete=models.PROTECT, related_name="roll_calls")
    started = models.DateTimeField()
    username = models.CharField(max_length=60)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Roll call {self.pk}"


class RollEntry(models.Model):
    """One unit's result in a roll call."""

    class Result(models.TextChoices):
        HEARD = "heard", "Heard"
        NOT_HEARD = "not_heard", "Not heard"

    roll_call = models.ForeignKey(RollCall, on_delete=models.PROTECT, related_name="entries")
    call_sign = models.CharField(max_length=30)
    result = models.CharField(
        max_length=10, choices=Result, blank=True, help_text="Empty until the unit is called."
    )
    sent = models.CharField(max_length=100, blank=True, help_text="Who has been sent to find the unit.")
    at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["roll_call", "call_sign"], name="once_on_the_roll")]

    def __str__(self) -> str:
        return self.call_sign


class Signal(models.Model):
    """A channel closed for one emergency.

    Its scripts are rewritten when the call's address or the other channel's signal changes.
    """

    class Channel(models.TextChoices):
        FIRST = "first"
        SECOND = "second"

    card = models.ForeignKey(Card, on_delete=models.PROTECT, related_name="signals")
    added_by = models.UUIDField(unique=True, help_text="The id of the action that started the signal.")
    name = models.TextField()
    call_sign = models.CharField(max_length=30)
    channel = models.CharField(max_length=6, choices=Channel)
    channel_name = models.TextField()
    other_channel_name = models.TextField()
    script = models.TextField()
    lifting_script = models.TextField()
    correction = models.TextField(default="Correction.", help_text="What is said before a corrected script.")
    started = models.DateTimeField()
    lifted = models.DateTimeField(null=True)
    unread = models.BooleanField(
        default=True, help_text="Whether the latest script still has to be broadcast."
    )
    spoken = models.TextField(
        blank=True, help_text="The script as it was last broadcast, kept until the signal is lifted."
    )

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.name} on {self.channel_name}"

    @property
    def current_script(self) -> str:
        """The script that the dispatcher should broadcast now."""
        if self.lifted:
            return self.lifting_script
        return f"{self.correction} {self.script}" if self.is_correction else self.script

    @property
    def is_correction(self) -> bool:
        return bool(self.unread and self.spoken and not self.lifted)
