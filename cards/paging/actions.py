"""What people do about pages: page a unit by hand, save the layout, and send a test."""

from cards.actions.forms import OnUnit
from cards.actions.work import Work
from cards.models import Assignment, Page, PageLayout
from cards.paging import dispatching, pagers, status, wording
from cards.paging.outgoing import CardPages
from cards.reference import Reference
from dispatchfallback.core.actions import Action, Actor, Conflict, Outcome, record
from dispatchfallback.core.actions.fields import Choice
from dispatchfallback.core.administration import differences
from dispatchfallback.core.models import JournalEntry, Message
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.sending import queue
from dispatchfallback.core.sending.actions import TEST_LIFETIME
from outages.actions import register_actions

PAGE = "unit.page"
TEST_TOPIC = "pager"
TEST_CALL_TYPE = "TEST ONLY, DO NOT RESPOND"


class PageForm(OnUnit):
    in_drill = Choice("send", required=False)


def page(work: Work) -> None:
    """Page a unit at its current addresses. With no unit, repeat each of the card's pages that failed."""
    card = work.card()
    if work.action.late:
        raise Conflict({"card": ["This arrived late, so nobody was paged."]})
    if card.closed or card.off_board:
        raise Conflict({"card": [f"{card} is no longer on the board, so nobody can be paged for it."]})
    if card.outage.is_drill and not dispatching.is_drill_paged(work, card.outage_id):
        raise Conflict({"in_drill": ["This is a drill. To send a real page, set in_drill to “send”."]})
    pages = CardPages(work, card)
    is_named = work.data["unit"] or work.data["assignment"]
    wanted = _named_unit(work, work.named_assignments(card)[-1]) if is_named else _failed_pages(work, pages)
    for assignment, pager in wanted:
        pages.send(assignment, pager)
    pages.drop_old_addresses({assignment.call_sign for assignment, _ in wanted})


def _named_unit(work: Work, assignment: Assignment) -> list[tuple[Assignment, pagers.Pager]]:
    if assignment.cleared:
        raise Conflict(
            {"unit": [f"{assignment} has cleared {assignment.card}. Dispatch it again to page it."]}
        )
    its_pagers = pagers.of_unit(assignment.call_sign, work.reference)
    if not its_pagers:
        raise Conflict({"unit": [f"{assignment} has no pager address. Raise it by radio."]})
    return [(assignment, pager) for pager in its_pagers]


def _failed_pages(work: Work, pages: CardPages) -> list[tuple[Assignment, pagers.Pager]]:
    wanted = []
    for unit in status.of_card(pages.card, work.reference).by_assignment.values():
        if unit.can_page and any(map(_has_failed, unit.pages)):
            done = {pagers.address_key(each.address) for each in unit.messages if not _has_failed(each)}
            its_pagers = pagers.of_unit(unit.assignment.call_sign, work.reference)
            wanted += [
                (unit.assignment, each) for each in its_pagers if pagers.address_key(each.address) not in done
            ]
    if not wanted:
        raise Conflict({"unit": [f"{pages.card} has no failed page to repeat. Name the unit to page."]})
    return wanted


def _has_failed(page: Page) -> bool:
    return page.message is not None and bool(page.message.error)


def needs_receipt(entry: JournalEntry) -> bool:
    """A page gets no receipt, because there would be nothing to replay after a restore."""
    return entry.type != PAGE


def save_layout(layout: PageLayout, *, actor: Actor) -> None:
    def apply(action: Action) -> Outcome:
        fields = ("template", "subject", "city", "includes_callers")
        changes = differences(wording.current_layout(), layout, fields)
        layout.save()
        return Outcome(changes=changes)

    record(Action(type="paging.save", actor=actor), apply)


def send_test(name: str, address: str, *, actor: Actor) -> None:
    """Queue a made-up call in the saved layout, so that the test also tries the receiver's parser."""

    def apply(action: Action) -> Outcome:
        outcome, call = Outcome(), wording.made_up_call(TEST_CALL_TYPE)
        call.units, call.card.narrative = ["TEST"], "This is a test of paging. There is no call."
        words = wording.write(wording.current_layout(), call, call.units, Reference())
        queue.enqueue(
            action,
            outcome,
            kind=Message.Kind.TEST,
            topic=TEST_TOPIC,
            name=name,
            address=address,
            subject=f"TEST {words.subject}",
            body=words.body if TEST_CALL_TYPE in words.body else f"{TEST_CALL_TYPE} {words.body}",
            expires_after=TEST_LIFETIME,
        )
        return outcome

    record(Action(type="message.test", actor=actor, sent={"address": address}), apply)


def register_all() -> None:
    register_actions(Work, Permission.WORK_CARDS, [(PAGE, PageForm, page)])
