"""What has failed in an outage, and what has been done about it."""

from datetime import datetime

from django.db import models

from dispatchfallback.core import clock
from dispatchfallback.core.actions import Actor
from outages.models.outages import Outage
from outages.procedures import joining
from outages.procedures.definitions import Level, Procedure
from outages.procedures.reading import read


class Failure(models.Model):
    """One thing that is down, from its declaration to its restoration. Its level can change in between."""

    outage = models.ForeignKey(Outage, on_delete=models.PROTECT, related_name="failures")
    source = models.TextField(help_text="The procedure's TOML at the time the failure was declared.")
    level_id = models.CharField(max_length=40)
    started = models.DateTimeField()
    restored = models.DateTimeField(null=True)
    answers = models.JSONField(default=dict)
    joined = models.JSONField(
        default=list, help_text="The TOML of each other procedure that covers the same event."
    )
    declared_again = models.BooleanField(
        default=False, help_text="It was also declared under one of the joined procedures."
    )

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.level.name

    @property
    def procedure(self) -> Procedure:
        return joining.joined(self.source, *self.joined) if self.joined else read(self.source)

    @property
    def changed(self) -> datetime:
        """When its present level began, or when it was restored."""
        return max((change.at for change in self.history.all()), default=self.started)

    @property
    def is_cad_down(self) -> bool:
        """Whether this failure means only that CAD is down, under whichever procedure."""
        return joining.cad_level(self.procedure) == self.level

    @property
    def procedure_ids(self) -> list[str]:
        """The id of the procedure that it was declared under, and then those of the joined procedures."""
        return [read(source).id for source in (self.source, *self.joined)]

    @property
    def level(self) -> Level:
        return self.procedure.levels[self.level_id]


class LevelChange(models.Model):
    """One event in a failure's history: it was declared, raised, lowered or restored."""

    failure = models.ForeignKey(Failure, on_delete=models.PROTECT, related_name="history")
    level_id = models.CharField(max_length=40, blank=True, help_text="Empty for the restoration.")
    at = models.DateTimeField()
    username = models.CharField(max_length=60)
    text = models.TextField(help_text="For example: Raised to Radio level IV.")
    comment = models.TextField(blank=True, default="", help_text="The part of `text` that someone typed.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.text

    @property
    def level(self) -> Level:
        """The level that this change put in effect, or for the restoration, the level that it ended."""
        return self.failure.procedure.levels[self.level_id or self.failure.level_id]

    @property
    def name(self) -> str:
        return self.level.name if self.level_id else f"{self.level.name}, {self.level.ended_word}"


class Answer(models.Model):
    """An answer to a checklist's question, or the words given for a blank in a script. The latest counts."""

    change = models.ForeignKey(LevelChange, on_delete=models.PROTECT, related_name="answers")
    question = models.CharField(max_length=40)
    text = models.CharField(max_length=500)
    at = models.DateTimeField()
    username = models.CharField(max_length=60)
    action_id = models.UUIDField(null=True, help_text="The id of the action that gave the answer.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.text


class Acknowledgement(models.Model):
    """Records that someone has seen a level change, which also covers every earlier change."""

    change = models.ForeignKey(LevelChange, on_delete=models.PROTECT, related_name="acknowledgements")
    username = models.CharField(max_length=60)
    position = models.CharField(max_length=40, blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["change", "username", "position"], name="acknowledged_once")
        ]

    def __str__(self) -> str:
        return str(Actor(self.username, self.position))


class Mark(models.Model):
    """Records what was done about a step, a notification or a script, and under which level."""

    class State(models.TextChoices):
        DONE = "done", "Done"
        SKIPPED = "skipped", "Skipped"
        OPEN = "open", "Undone"
        TRIED = "tried", "Tried"
        REACHED = "reached", "Reached"
        RESPONDING = "responding", "Responding"
        READ = "read", "Broadcast"

    failure = models.ForeignKey(Failure, on_delete=models.PROTECT, related_name="marks")
    item = models.CharField(max_length=70)
    wording = models.TextField(help_text="The item's text at the time, with its placeholders filled in.")
    state = models.CharField(max_length=12, choices=State)
    note = models.CharField(max_length=500, blank=True)
    at = models.DateTimeField()
    username = models.CharField(max_length=60)
    change = models.ForeignKey(
        LevelChange,
        on_delete=models.PROTECT,
        null=True,
        related_name="marks",
        help_text="The declaration, change of level or restoration that it was made under.",
    )
    position = models.CharField(max_length=40, blank=True)
    entered = models.DateTimeField(null=True, help_text="When it was stored, which can be later than `at`.")
    action_id = models.UUIDField(null=True, help_text="The id of the action that made the mark.")
    is_automatic = models.BooleanField(default=False, help_text="The console saw that the step was done.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.get_state_display()

    @property
    def summary(self) -> str:
        """A sentence or two about the mark, such as "Reached 10:31:07 by lee."."""
        done = f"{self} {clock.time_text(self.at)}"
        if self.is_automatic:
            return f"{done} (automatic). {self.note}"
        note = f": {self.note.removesuffix('.')}" if self.note else ""
        return f"{done} by {self.username}{note}."


class Post(models.Model):
    """The period during which one person staffs a position."""

    outage = models.ForeignKey(Outage, on_delete=models.PROTECT, related_name="posts")
    name = models.CharField(max_length=100)
    holder = models.CharField(max_length=100)
    since = models.DateTimeField()
    until = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.name}: {self.holder}"


class CallBack(models.Model):
    """A staff callback: someone who has been called and asked to come in to work."""

    class State(models.TextChoices):
        OPEN = "open", "No result yet"
        CALLED = "called", "No answer"
        COMING = "coming", "Coming"
        UNABLE = "unable", "Cannot come"
        ARRIVED = "arrived", "Arrived"

    outage = models.ForeignKey(Outage, on_delete=models.PROTECT, related_name="call_backs")
    name = models.CharField(max_length=100)
    phone = models.CharField(max_length=100, blank=True)
    job = models.CharField(max_length=100, blank=True, default="")
    state = models.CharField(max_length=10, choices=State)
    note = models.CharField(max_length=200, blank=True, default="")
    at = models.DateTimeField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name
