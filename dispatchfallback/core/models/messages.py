"""The queue of outgoing messages, and the services that carry them. See `dispatchfallback.core.sending`."""

from django.db import models


class Service(models.Model):
    """A name that an administrator gave to a mail server, a paging server or an Apprise URL."""

    name = models.CharField(max_length=30, unique=True)
    url = models.TextField(help_text="This may hold a secret. Never show, journal, export or log it.")
    destination = models.CharField(max_length=300, help_text="Where the URL leads, with no secret.")
    needs_recipient = models.BooleanField(default=False, help_text="Whether an address must name one.")
    is_local = models.BooleanField(default=False, help_text="Whether its server is on this machine.")

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Message(models.Model):
    """One message to one address. `sent` means that a server accepted it, not that anyone has read it."""

    class Kind(models.TextChoices):
        NOTICE = "notice", "Notification"
        CALLBACK = "callback", "Staff callback"
        PAGE = "page", "Page"
        TEST = "test", "Test message"

    class State(models.TextChoices):
        QUEUED = "queued"
        SENT = "sent"
        FAILED = "failed"

    outage = models.PositiveIntegerField(null=True, db_index=True)
    is_drill = models.BooleanField(default=False)
    kind = models.CharField(max_length=10, choices=Kind)
    topic = models.CharField(max_length=200, db_index=True, help_text="The sender's own key for the message.")
    name = models.CharField(max_length=200, help_text="Whom it is for.")
    to = models.CharField(max_length=254, help_text="The address.")
    subject = models.CharField(max_length=200)
    body = models.TextField()
    username = models.CharField(max_length=60, help_text="Who sent it.")
    subjects = models.JSONField(default=list, help_text="The subjects to redraw when its state changes.")
    log_as = models.CharField(max_length=200, blank=True, help_text="What the outage's log calls it, if any.")

    state = models.CharField(max_length=6, choices=State, default=State.QUEUED)
    error = models.CharField(max_length=400, blank=True, help_text="Why it has not been sent.")
    attempts = models.PositiveIntegerField(default=0)
    is_canceled = models.BooleanField(default=False, help_text="Whether it failed by being withdrawn.")
    needs_attention = models.BooleanField(default=False, help_text="Whether an alert shows its failure.")
    created = models.DateTimeField()
    queued = models.DateTimeField(help_text="When it was created, or last sent again by hand.")
    expires = models.DateTimeField(help_text="When it becomes too old to send.")
    sent = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(fields=["state"], name="messages_by_state"),
            models.Index(fields=["needs_attention"], name="messages_with_alerts"),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} to {self.name or self.to}"

    @property
    def name_and_address(self) -> str:
        return f"{self.name} ({self.to})" if self.name not in ("", self.to) else self.to

    @property
    def is_retrying(self) -> bool:
        """Whether an attempt has failed, and another will be made."""
        return self.state == self.State.QUEUED and bool(self.error)

    @property
    def can_be_sent_again(self) -> bool:
        return self.state == self.State.FAILED and not self.is_canceled


class SendingLease(models.Model):
    """The one row that says which server process is sending. See `sending.lease`."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    holder = models.CharField(max_length=32, blank=True)
    renewals = models.PositiveBigIntegerField(default=0)

    def __str__(self) -> str:
        return self.holder
