from django.db import models

from cards.models import Card


class Blank(models.Model):
    """A printed, prenumbered card. Its number comes from a series that cards on screen never use."""

    id = models.PositiveIntegerField(primary_key=True)
    number = models.CharField(max_length=20, unique=True)
    run = models.PositiveIntegerField(db_index=True)
    printed = models.DateTimeField()
    card = models.OneToOneField(Card, on_delete=models.PROTECT, null=True, related_name="blank")
    reason = models.CharField(
        max_length=200, blank=True, help_text="Why it was not typed in, such as spoiled or unused."
    )

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.number
