"""Who is told about a failure."""

from django.db import models


class RoleExemption(models.Model):
    """Says why a role that the procedures notify needs no contact."""

    class Reason(models.TextChoices):
        IN_PERSON = "in_person", "No number is needed"
        ABSENT = "absent", "The agency does not have this role"

    role = models.TextField(unique=True, help_text="The role's key, from `notices.directory.key_of`.")
    reason = models.CharField(max_length=10, choices=Reason)

    def __str__(self) -> str:
        return f"{self.role}: {self.get_reason_display()}"
