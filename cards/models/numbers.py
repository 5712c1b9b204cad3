"""Report numbers that the console issues while CAD cannot."""

from datetime import timedelta

from django.db import models

from cards.models.cards import Card
from outages.models import Outage

# How long before planned downtime CAD's next number can be entered and still be trusted.
NEXT_NUMBER_MAX_AGE = timedelta(hours=1)


class Numbering(models.Model):
    """The format of the agency's report numbers. This table has at most one row."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    pattern = models.CharField(
        max_length=40,
        blank=True,
        help_text="For example, {yy}-##### gives 26-01234. Each # is one digit of the count, and {yy} or "
        "{yyyy} is the year. Leave this empty to follow the format of CAD's number.",
    )
    reserved_first = models.CharField(
        "first reserved number",
        max_length=40,
        default="TEMP-0001",
        help_text="Used when nobody knows CAD's next number. Choose a block that CAD will never reach.",
    )
    reserved_last = models.CharField("last reserved number", max_length=40, default="TEMP-9999")
    is_suspended = models.BooleanField(
        default=False, help_text="A restore suspends numbering until a commander confirms the next number."
    )

    def __str__(self) -> str:
        return self.pattern

    @classmethod
    def current(cls) -> "Numbering":
        return cls.objects.first() or cls()


class NextReportNumber(models.Model):
    """CAD's next report number. It applies to one outage only, because CAD keeps counting afterward."""

    outage = models.OneToOneField(Outage, on_delete=models.PROTECT, primary_key=True)
    number = models.CharField(max_length=60)
    given = models.DateTimeField()

    def __str__(self) -> str:
        return self.number

    @classmethod
    def usable(cls, outage: Outage | None) -> "NextReportNumber | None":
        """Returns the outage's next report number, or None if there is none that can be trusted.

        A number that was entered long before planned downtime began is ignored, because CAD will have issued
        it in the meantime.
        """
        next_number = cls.objects.filter(outage=outage, outage__ended=None).first()
        if next_number and outage and outage.planned_for and not outage.is_awaited:
            return next_number if next_number.given > outage.started - NEXT_NUMBER_MAX_AGE else None
        return next_number


class ReportNumber(models.Model):
    """A report number that has been issued. The row stays even if the number is removed from its card."""

    number = models.CharField(max_length=60, unique=True)
    card = models.ForeignKey(Card, on_delete=models.PROTECT, related_name="issued_numbers")
    reserved = models.BooleanField()

    def __str__(self) -> str:
        return self.number
