from django.db.models import Case, QuerySet, When

from dispatchfallback.core.actions import Invalid
from outages.models import Outage


def open_outage() -> Outage | None:
    return Outage.objects.filter(ended=None).first()


def latest_first() -> QuerySet[Outage]:
    """The open outage, then past ones by when they began, whenever they were loaded."""
    return Outage.objects.order_by(Case(When(ended=None, then=0), default=1), "-started", "-number")


def numbered(number: int | str) -> Outage:
    text = str(number).strip()
    if text.isdecimal() and len(text) < 10 and (outage := Outage.objects.filter(number=int(text)).first()):
        return outage
    known = ", ".join(
        str(each) for each in Outage.objects.order_by("number").values_list("number", flat=True)
    )
    advice = f"The outages are: {known}." if known else "There are none yet."
    raise Invalid({"outage": [f"There is no outage “{text}”. {advice}"]})


def numbered_or_latest(number: str | None) -> Outage | None:
    return numbered(number) if number else latest_first().first()
