from django.db import models


class Misfit(models.Model):
    """An action that came late and could not be stored. It stays until a person has dealt with it."""

    action_id = models.UUIDField(unique=True)
    action = models.JSONField()
    username = models.CharField(max_length=60)
    position = models.CharField(max_length=40, blank=True)
    label = models.CharField(max_length=20, blank=True, help_text="Its card's provisional label.")
    receipt = models.JSONField(null=True, help_text="If a restore had lost it.")
    at = models.DateTimeField()
    cause = models.TextField()
    outcome = models.CharField(max_length=500, blank=True, db_index=True)
    settled_by = models.CharField(max_length=110, blank=True)

    class Meta:
        ordering = ["at", "id"]

    def __str__(self) -> str:
        return str(self.action_id)

    @classmethod
    def waiting(cls) -> models.QuerySet["Misfit"]:
        return cls.objects.filter(outcome="")

    @property
    def is_call(self) -> bool:
        return bool(self.action.get("type") == "card.open")
