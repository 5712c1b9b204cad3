import hashlib
import secrets
from zoneinfo import ZoneInfo

from django.core.validators import RegexValidator
from django.db import models

from dispatchfallback.core import prepared


def random_text() -> str:
    return secrets.token_hex(16)


class Agency(models.Model):
    """The one agency that this database serves. It exists once setup is done."""

    class DateOrder(models.TextChoices):
        MDY = "mdy", "Month first (12/31)"
        DMY = "dmy", "Day first (31/12)"

    class Paper(models.TextChoices):
        LETTER = "letter", "Letter"
        A4 = "a4", "A4"

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    name = models.CharField("agency name", max_length=100)
    timezone = models.CharField("time zone", max_length=64)
    date_order = models.CharField(max_length=3, choices=DateOrder, default=DateOrder.MDY)
    paper = models.CharField(max_length=6, choices=Paper, default=Paper.LETTER)
    site_prefix = models.CharField(
        "card prefix",
        max_length=4,
        default="M",
        validators=[RegexValidator(r"\A[A-Z]+\Z", "Use one to four capital letters.")],
        help_text="New card numbers start with this, like the M in M26-0042. Give each site its own prefix.",
    )
    is_demo = models.BooleanField(default=False, editable=False)
    epoch = models.CharField(max_length=32, default=random_text, help_text="Changes at each restore.")
    receipt_key = models.CharField(
        max_length=32, default=random_text, help_text="Signs receipts. A restore does not change it."
    )

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_agency")]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def if_set_up(cls) -> "Agency | None":
        """Return the agency, or None before setup."""
        return prepared.first(_agency_query())

    @classmethod
    def current(cls) -> "Agency":
        """Return the agency. Before setup, this raises `DoesNotExist`."""
        return cls.if_set_up() or cls.objects.get()

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @property
    def lineage(self) -> str:
        """An id that this database shares with every database restored from it, and with no other."""
        return hashlib.sha256(self.receipt_key.encode()).hexdigest()[:16]


@prepared.query
def _agency_query() -> models.QuerySet[Agency]:
    return Agency.objects.all()
