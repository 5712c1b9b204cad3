"""Who is told about a failure."""

from django.db import models

from dispatchfallback.core import clock
from dispatchfallback.core.models import Message
from outages.models.failures import LevelChange


class RoleExemption(models.Model):
    """Says why a role that the procedures notify needs no contact."""

    class Reason(models.TextChoices):
        IN_PERSON = "in_person", "No number is needed"
        ABSENT = "absent", "The agency does not have this role"

    role = models.TextField(unique=True, help_text="The role's key, from `notices.directory.key_of`.")
    reason = models.CharField(max_length=10, choices=Reason)

    def __str__(self) -> str:
        return f"{self.role}: {self.get_reason_display()}"


class Notice(models.Model):
    """Records that a checklist item was sent to one address of one member, or why it was not.

    Someone who fills two roles has a notice for each, and the two can share one message.
    """

    class Unsent(models.TextChoices):
        NO_ADDRESS = "no_address", "There was no address that could be used."
        DRILL = "drill", "This was practice, so nothing was sent."

    change = models.ForeignKey(LevelChange, on_delete=models.PROTECT, related_name="notices")
    item = models.CharField(max_length=70)
    role = models.TextField()
    wording = models.TextField(help_text="The item's text at the time, with its placeholders filled in.")
    contact = models.TextField(help_text="The member's key at the time.")
    name = models.CharField(max_length=100)
    message = models.ForeignKey(Message, on_delete=models.PROTECT, null=True, related_name="+")
    unsent = models.CharField(max_length=10, choices=Unsent, blank=True, help_text="Why there is no message.")
    at = models.DateTimeField()
    username = models.CharField(max_length=60)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.name} ({self.role})"

    @property
    def was_sent(self) -> bool:
        return self.message is not None and self.message.state == Message.State.SENT

    @property
    def result(self) -> str:
        """What became of it, in whole sentences, for a printed record."""
        if self.message is None:
            return f"Not sent. {self.get_unsent_display()}"
        if self.message.sent:
            return f"Sent to {self.message.to} at {clock.text_beside(self.message.sent, self.at)}."
        is_queued = self.message.state == Message.State.QUEUED
        return f"Not sent to {self.message.to}{' yet' if is_queued else ''}. {self.message.error}".strip()


class MemberMark(models.Model):
    """Records that one member of a row's role was reached, or takes that back. The latest counts."""

    change = models.ForeignKey(LevelChange, on_delete=models.PROTECT, related_name="member_marks")
    item = models.CharField(max_length=70)
    role = models.TextField()
    contact = models.TextField(help_text="The member's key at the time.")
    name = models.CharField(max_length=100)
    is_reached = models.BooleanField(help_text="False if this undoes an earlier mark.")
    at = models.DateTimeField()
    username = models.CharField(max_length=60)
    position = models.CharField(max_length=40, blank=True)
    action_id = models.UUIDField(help_text="The id of the action that made the mark.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.name} ({self.role})"

    @property
    def summary(self) -> str:
        return f"{'Reached' if self.is_reached else 'Undone'} {clock.time_text(self.at)} by {self.username}."
