"""Report numbers that are issued by hand while CAD cannot."""

from datetime import timedelta

from django.db import models

from cards.models.cards import Card
from outages.models import Outage

STAYS_GOOD = timedelta(hours=1)


class Numbering(models.Model):
    """The agency's one way of writing report numbers."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    pattern = models.CharField(
        max_length=40,
        blank=True,
        help_text="Such as {yy}-##### for 26-01234: # is a digit of the count, and {yy} or {yyyy} the year. "
        "Empty: the shape of CAD's number.",
    )
    reserved_first = models.CharField(
        "first reserved number",
        max_length=40,
        default="TEMP-0001",
        help_text="Used when nobody knows CAD's next number. Choose a block that CAD will never reach.",
    )
    reserved_last = models.CharField("last reserved number", max_length=40, default="TEMP-9999")
    is_suspended = models.BooleanField(default=False, help_text="By a restore, until a commander confirms.")

    def __str__(self) -> str:
        return self.pattern

    @classmethod
    def current(cls) -> "Numbering":
        return cls.objects.first() or cls()


class NextReportNumber(models.Model):
    """CAD's next number. It belongs to one outage, because CAD goes on counting afterwards."""

    outage = models.OneToOneField(Outage, on_delete=models.PROTECT, primary_key=True)
    number = models.CharField(max_length=60)
    given = models.DateTimeField()

    def __str__(self) -> str:
        return self.number

    @classmethod
    def usable(cls, outage: Outage | None) -> "NextReportNumber | None":
        """One taken long before planned downtime began is no good: CAD will have issued it since."""
        found = cls.objects.filter(outage=outage, outage__ended=None).first()
        if found and outage and outage.planned_for and not outage.is_awaited:
            return found if found.given > outage.started - STAYS_GOOD else None
        return found


class ReportNumber(models.Model):
    """Every number ever issued. It stays here even if it is taken off its card."""

    number = models.CharField(max_length=60, unique=True)
    card = models.ForeignKey(Card, on_delete=models.PROTECT, related_name="issued_numbers")
    reserved = models.BooleanField()

    def __str__(self) -> str:
        return self.number
