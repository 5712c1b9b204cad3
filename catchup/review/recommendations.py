"""The report's recommendations, with who settled each one and whether it is newer than the sign-off."""

from collections import defaultdict
from typing import NamedTuple

from catchup.models import Recommendation
from catchup.review.tables import Section, lines_text
from dispatchfallback.core import clock
from dispatchfallback.core.models import JournalEntry
from outages.models import Outage

NOT_COVERED = "A sign-off does not cover recommendations."


class Listed(NamedTuple):
    recommendation: Recommendation
    status: str
    """Its state, who set that and when, and whether it was filed or changed after the latest sign-off."""
    is_after_sign_off: bool


def listed_in(outage: Outage) -> list[Listed]:
    histories = defaultdict(list)
    for entry in JournalEntry.objects.filter(outage=outage.number, type="review.recommend").order_by("seq"):
        if entry.changes:
            histories[entry.answer.get("recommendation")].append(entry)
    sign_off = outage.sign_offs.last()
    return [
        _listed(each, histories[each.pk], sign_off.seq if sign_off else None)
        for each in outage.recommendations.all()
    ]


def _listed(recommendation: Recommendation, history: list[JournalEntry], signed: int | None) -> Listed:
    lines = [recommendation.state_text]
    for entry in reversed(history):
        if any(change["what"] == "recommendation_state" for change in entry.changes):
            verb = "Reopened by" if recommendation.state == Recommendation.State.OPEN else "By"
            lines.append(f"{verb} {entry.username}, {clock.full_text(entry.recorded)}.")
            break
    later = [entry for entry in history if signed is not None and entry.seq > signed]
    if later:
        lines.append(f"{'Filed' if later == history else 'Changed'} after the sign-off.")
    return Listed(recommendation, lines_text(*lines), bool(later))


def section_of(listed: list[Listed]) -> Section:
    rows = [
        (
            recommendation.text,
            lines_text(recommendation.username, clock.full_text(recommendation.made)),
            recommendation.owner,
            clock.full_text(recommendation.due) if recommendation.due else "72 hours after the outage ends",
            status,
        )
        for recommendation, status, _ in listed
    ]
    return Section(
        "Recommendations",
        (("What should be done", 3.2), ("Filed by", 2), ("Owner", 1.3), ("Due", 2), ("Status", 2.2)),
        rows,
        "None yet.",
        [NOT_COVERED],
    )
