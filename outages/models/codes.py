from django.db import models

from dispatchfallback.core.roles import Role
from outages.models.outages import Outage


class AccessCode(models.Model):
    """A one-time code. Only its hash is stored, so the code itself is shown or printed only once."""

    digest = models.CharField(max_length=64, unique=True)
    role = models.CharField(max_length=20, choices=Role)
    name = models.CharField(max_length=100, blank=True, help_text="Empty for a sealed code until it is used.")
    outage = models.ForeignKey(
        Outage, on_delete=models.PROTECT, null=True, help_text="Null for a sealed code."
    )
    issued = models.DateTimeField()
    issued_by = models.CharField(max_length=60)
    is_spent = models.BooleanField(default=False, help_text="The code has been used or revoked.")
    used_by = models.CharField(max_length=60, blank=True, help_text="The user name of the guest who used it.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Code {self.pk}"
