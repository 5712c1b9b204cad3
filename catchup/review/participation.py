"""Finds the outages that a person worked."""

from django.db.models import Q, QuerySet

from dispatchfallback.core.models import JournalEntry, User
from outages import queries
from outages.models import Outage, Post


def outages_worked_by(username: str) -> QuerySet[Outage]:
    """Return the outages and drills in which the user did anything or held a position, latest first.

    A position counts because a dispatcher may have done all the typing for a relay unit.
    """
    acted = JournalEntry.objects.filter(username=username, outage__isnull=False)
    is_holder = Q(holder__iexact=username)
    if full_name := User.objects.filter(username=username).values_list("name", flat=True).first():
        is_holder |= Q(holder__iexact=full_name)
    return queries.latest_first().filter(
        Q(number__in=acted.values("outage")) | Q(number__in=Post.objects.filter(is_holder).values("outage"))
    )
