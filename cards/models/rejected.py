"""Late entries that the server could not apply."""

from django.db import models


class RejectedAction(models.Model):
    """An action that arrived late and could not be applied. It waits until a person has reviewed it."""

    action_id = models.UUIDField(unique=True)
    action = models.JSONField()
    username = models.CharField(max_length=60)
    position = models.CharField(max_length=40, blank=True)
    label = models.CharField(max_length=20, blank=True, help_text="The temporary label of the action's card.")
    receipt = models.JSONField(null=True, help_text="The action's receipt, if a restore lost the action.")
    at = models.DateTimeField()
    cause = models.TextField()
    outcome = models.CharField(max_length=500, blank=True, db_index=True)
    settled_by = models.CharField(max_length=110, blank=True)

    class Meta:
        db_table = "cards_misfit"
        ordering = ["at", "id"]

    def __str__(self) -> str:
        return str(self.action_id)

    @classmethod
    def unreviewed(cls) -> models.QuerySet["RejectedAction"]:
        """Returns the rejected actions that nobody has reviewed yet."""
        return cls.objects.filter(outcome="")

    @property
    def is_call(self) -> bool:
        return bool(self.action.get("type") == "card.open")
