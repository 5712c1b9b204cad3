"""The rows of the agency's lists. cards/lists.py says what each column means."""

from django.db import models

from dispatchfallback.core.models import ListRow


class RosterUnit(ListRow):
    call_sign = models.CharField(max_length=30)
    kind = models.CharField(max_length=60, blank=True)
    district = models.CharField(max_length=60, blank=True)
    discipline = models.CharField(max_length=60, blank=True)
    channel = models.CharField(max_length=60, blank=True)
    crew = models.CharField(max_length=200, blank=True)
    on_duty = models.BooleanField(default=True)
    station = models.CharField(max_length=60, blank=True)
    pager = models.CharField(max_length=500, blank=True)


class StationPager(ListRow):
    name = models.CharField(max_length=60)
    pager = models.CharField(max_length=500)


class Street(ListRow):
    name = models.CharField(max_length=200)
    district = models.CharField(max_length=200, blank=True)


class CallType(ListRow):
    code = models.CharField(max_length=100)
    description = models.CharField(max_length=300, blank=True)
    priority = models.CharField(max_length=20, blank=True)
    discipline = models.CharField(max_length=60, blank=True)


class Disposition(ListRow):
    code = models.CharField(max_length=100)
    description = models.CharField(max_length=300, blank=True)


class Hazard(ListRow):
    address = models.CharField(max_length=150)
    text = models.CharField(max_length=500)


class Priority(ListRow):
    code = models.CharField(max_length=20)
    rank = models.PositiveSmallIntegerField(null=True)
    urgent = models.BooleanField(default=False)
    waiting_minutes = models.PositiveSmallIntegerField(null=True)
    welfare_minutes = models.PositiveSmallIntegerField(null=True)


class StatusTimer(ListRow):
    status = models.CharField(max_length=20)
    minutes = models.PositiveSmallIntegerField(null=True)


class Alias(ListRow):
    word = models.CharField(max_length=20)
    verb = models.CharField(max_length=20)
