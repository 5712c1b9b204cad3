"""What a page says, and each page that was sent or deliberately not sent. See `cards.paging`."""

from django.db import models

from cards import vocabulary
from cards.models.cards import Card
from dispatchfallback.core.models import Message
from outages.models import Outage


class PageLayout(models.Model):
    """The one row that has the agency's template. Until it is saved, the plain template is used."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    template = models.TextField()
    subject = models.CharField(max_length=200)
    city = models.CharField(max_length=60, blank=True)
    includes_callers = models.BooleanField(default=False)

    def __str__(self) -> str:
        return "Page layout"


class Page(models.Model):
    """One unit's page to one address. Units that were paged together at one address share a message."""

    card = models.ForeignKey(Card, on_delete=models.PROTECT, related_name="pages")
    assignment_number = models.PositiveBigIntegerField(
        help_text="Not a foreign key, because a page outlasts an undone dispatch."
    )
    call_sign = models.CharField(max_length=vocabulary.CALL_SIGN_LIMIT)
    station = models.CharField(max_length=80, blank=True, help_text="Empty if the address is the unit's own.")
    address = models.CharField(max_length=254)
    message = models.ForeignKey(Message, on_delete=models.PROTECT, null=True, related_name="+")
    reason = models.CharField(max_length=200, blank=True, help_text="Why there is no message.")
    location = models.TextField(blank=True, help_text="The call's location as the message gives it.")
    created = models.DateTimeField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.station} for {self.call_sign}" if self.station else self.call_sign


class PagedDrill(models.Model):
    """A drill in which every dispatch sends a real page."""

    drill = models.OneToOneField(Outage, on_delete=models.PROTECT, primary_key=True, related_name="+")

    def __str__(self) -> str:
        return f"Pages in drill {self.drill_id}"
