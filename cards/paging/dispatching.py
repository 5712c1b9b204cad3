"""Decides, at the end of every action on a card, whom to page and which pages to drop.

It reads the action's changes rather than its type, so that every way of dispatching a unit pages it.
"""

import logging
from collections.abc import Callable, Collection
from functools import partial

from django.db import transaction

from cards import queries
from cards.actions.work import Work
from cards.changes import What, on_cards
from cards.models import Assignment, PagedDrill
from cards.paging import outgoing, pagers
from cards.paging.outgoing import CardPages
from cards.statuses import STAMPS
from dispatchfallback.core import logs
from outages.actions.work import OutageWork

logger = logging.getLogger(__name__)

AFTER_THE_FACT = "The dispatch was entered after the fact."
IN_A_DRILL = "This is a drill."
FAULT = "The console could not write the page."
# These put units on a card that were sent long ago, or that were already on it.
_RECORD_ONLY = ("card.load", "card.paper", "card.carry")
_AFFECTS_PAGES = (What.UNIT, What.OFF_BOARD, "location", "closed", *STAMPS)


def after_action(work: OutageWork, numbers: Collection[str]) -> None:
    """The `cards_changed` hook. It never raises, so paging cannot refuse a dispatch."""
    if not isinstance(work, Work) or work.action.type in _RECORD_ONLY:
        return
    changed = {each["card"] for each in on_cards(work.outcome.changes) if each["what"] in _AFFECTS_PAGES}
    if changed and work.reference.uses_paging:
        for number in sorted(changed):
            if not _attempt(work, partial(_update_pages, work, number)):
                _attempt(work, partial(_report_fault, work, number))


def _attempt(work: Work, step: Callable[[], None]) -> bool:
    """Run a step, and return whether it worked. If it did not, it leaves nothing behind."""
    change_count = len(work.outcome.changes)
    try:
        with transaction.atomic():
            step()
    except Exception as error:
        del work.outcome.changes[change_count:]
        logger.error("Paging failed, and the action was saved without it: %s", logs.cause_of(error))
        return False
    return True


def _update_pages(work: Work, number: str) -> None:
    pages = CardPages(work, queries.whole_cards().get(number=number))
    pages.bring_up_to_date()
    for assignment in _just_dispatched(work, pages):
        if its_pagers := pagers.of_unit(assignment.call_sign, work.reference):
            if reason := _reason_not_to_page(work, assignment):
                pages.skip(assignment, its_pagers, reason)
                continue
            for pager in its_pagers:
                pages.send(assignment, pager)


def _report_fault(work: Work, number: str) -> None:
    pages = CardPages(work, queries.whole_cards().get(number=number))
    for assignment in _just_dispatched(work, pages):
        if not _reason_not_to_page(work, assignment):
            for pager in pagers.of_unit(assignment.call_sign, work.reference):
                pages.fail(assignment, pager, FAULT)


def _just_dispatched(work: Work, pages: CardPages) -> list[Assignment]:
    """Return the units that this action sent, including one whose call sign replaced a wrong one."""
    added = {
        change.get("turn")
        for change in on_cards(work.outcome.changes, pages.card.number)
        if change["what"] == What.UNIT and change["value"] and work.action.type != "undo"
    }
    return [each for each in pages.on_call.values() if each.pk in added and not each.found_as]


def _reason_not_to_page(work: Work, assignment: Assignment) -> str:
    outage, sent = assignment.card.outage, assignment.dispatched
    if outage.is_drill and not is_drill_paged(work, outage.number):
        return IN_A_DRILL
    is_old = sent is None or work.action.now - sent >= outgoing.LIFETIME
    # A recent dispatch from an offline desk goes on to the queue, which fails it at once with an alert.
    if work.action.late and (is_old or work.action.late == "replayed"):
        return outgoing.ARRIVED_LATE
    return AFTER_THE_FACT if is_old or assignment.status != "dispatched" or outage.ended else ""


def is_drill_paged(work: Work, drill: int) -> bool:
    """Whether someone asked for real pages, in this action or when the drill was started."""
    return work.data.get("in_drill") == "send" or PagedDrill.objects.filter(drill=drill).exists()
