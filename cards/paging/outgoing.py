"""Queues, rewrites and withdraws one card's pages, inside an action's transaction.

A card has at most one unsent message for each address, and it always has the call's current location.

Dispatching three units is three actions, a moment apart. The sender holds a new page for a little longer than
`JOINING_TIME`, and until then the later units join its message instead of getting their own.
"""

from collections.abc import Collection, Sequence
from datetime import timedelta
from functools import cached_property

from django.utils import timezone
from django.utils.text import get_text_list

from cards.actions.work import Work
from cards.changes import What
from cards.models import Assignment, Card, Page, PageLayout
from cards.paging import pagers, wording
from cards.paging.pagers import Pager, address_key
from dispatchfallback.core.models import Message
from dispatchfallback.core.sending import queue
from dispatchfallback.core.sending.schedule import PAGE_DELAY_SECONDS

LIFETIME = timedelta(minutes=5)
JOINING_TIME = timedelta(seconds=PAGE_DELAY_SECONDS - 0.5)
ARRIVED_LATE = "The dispatch reached the server late."
OFF_THE_CALL = "It was dropped, because the unit is no longer on the call."
REPLACED = "A newer page replaced it."


class CardPages:
    def __init__(self, work: Work, card: Card) -> None:
        self.work, self.card = work, card
        is_on_board = not (card.closed or card.off_board)
        self.on_call = {(each.pk, each.call_sign): each for each in card.active_assignments if is_on_board}

    @cached_property
    def _layout(self) -> PageLayout:
        return wording.current_layout()

    def skip(self, assignment: Assignment, its_pagers: Sequence[Pager], reason: str) -> None:
        """Record that a unit was deliberately not paged."""
        Page.objects.bulk_create(self._new_page(assignment, pager, reason=reason) for pager in its_pagers)
        self.work.log(self.card, What.PAGE, value=f"{assignment} was not paged. {reason}")

    def send(self, assignment: Assignment, pager: Pager) -> None:
        """Page a unit at one address, together with any others whose page there has not gone out."""
        page, key = self._new_page(assignment, pager), address_key(pager.address)
        message, pages = next(
            (unsent for unsent in self._unsent().items() if address_key(unsent[0].to) == key), (None, [])
        )
        if self.work.action.late and message and message.state == Message.State.QUEUED:
            # Late work sends nothing, so it must neither join nor replace a page that will go out.
            self.skip(assignment, [pager], ARRIVED_LATE)
            return
        others = [each for each in self._still_needed(pages) if each.call_sign != page.call_sign]
        if message and _is_held(message, pages):
            page.message = message
            page.save()
            self._rewrite(message, [*others, page])
        else:
            if message:
                self._withdraw(message, REPLACED)
            self._enqueue([*others, page])
        self.work.log(self.card, What.PAGE, value=f"Page queued for {page} ({page.address})")

    def fail(self, assignment: Assignment, pager: Pager, error: str) -> None:
        """Record a page that could not even be queued, and raise the alert for a failed page."""
        page, now = self._new_page(assignment, pager), self.work.action.now
        page.message = Message.objects.create(
            kind=Message.Kind.PAGE,
            topic=self.card.number,
            name=_name_of([page]),
            to=page.address,
            created=now,
            queued=now,
            expires=now,
            username=self.work.action.actor.username,
            outage=self.card.outage_id,
            is_drill=self.card.outage.is_drill,
            subjects=[list(self.card.subject)],
            state=Message.State.FAILED,
            error=error,
            # It has no words, so it must not be sent again as it is.
            is_canceled=True,
            needs_attention=True,
        )
        page.save()
        self.work.outcome.subjects |= queue.subjects_of(page.message)
        self.work.log(self.card, What.PAGE, value=f"{page} was not paged. {error}")

    def bring_up_to_date(self) -> None:
        """Drop the unsent pages that no unit needs, and correct those that the call has outdated."""
        for message, pages in self._unsent().items():
            needed = self._still_needed(pages)
            is_queued = message.state == Message.State.QUEUED
            is_outdated = message.name != _name_of(needed) or pages[-1].location != self.card.location
            if not needed:
                self._withdraw(message, OFF_THE_CALL)
                if is_queued:
                    self.work.log(self.card, What.PAGE, value=f"Dropped the unsent page to {message.name}")
            elif _is_held(message, pages) or (is_outdated and message.can_be_sent_again):
                self._rewrite(message, needed)
            elif is_outdated and is_queued:
                # The old words may be on their way at this moment, so their message keeps them.
                self._withdraw(message, REPLACED)
                self._enqueue(needed)
                self.work.log(self.card, What.PAGE, value=f"Updated the unsent page to {_name_of(needed)}")
            if needed and message.needs_attention and not any(map(self._has_not_answered, needed)):
                Message.objects.filter(pk=message.pk).update(needs_attention=False)
                self.work.outcome.subjects |= queue.subjects_of(message)

    def drop_old_addresses(self, call_signs: Collection[str]) -> None:
        """After these units have been paged again, drop unsent pages to addresses that they have lost."""
        for message, pages in self._unsent().items():
            units = {page.call_sign for page in self._still_needed(pages)}
            listed = (pager for unit in units for pager in pagers.of_unit(unit, self.work.reference))
            is_listed = any(address_key(pager.address) == address_key(message.to) for pager in listed)
            if units.issubset(call_signs) and not is_listed:
                self._withdraw(message, REPLACED)

    def _unsent(self) -> dict[Message, list[Page]]:
        """Return each message that may still go out or still has an alert, with its pages."""
        unsent: dict[Message, list[Page]] = {}
        for page in self.card.pages.select_related("message").exclude(message__state=Message.State.SENT):
            if page.message and (page.message.needs_attention or not page.message.is_canceled):
                unsent.setdefault(page.message, []).append(page)
        return unsent

    def _still_needed(self, pages: list[Page]) -> list[Page]:
        latest = {(page.assignment_number, page.call_sign): page for page in pages}
        return [page for key, page in latest.items() if key in self.on_call]

    def _has_not_answered(self, page: Page) -> bool:
        return self.on_call[page.assignment_number, page.call_sign].status == "dispatched"

    def _new_page(self, assignment: Assignment, pager: Pager, reason: str = "") -> Page:
        return Page(
            card=self.card,
            assignment_number=assignment.pk,
            call_sign=assignment.call_sign,
            station=pager.station,
            address=pager.address,
            reason=reason,
            location=self.card.location,
            # `action.now` has only whole seconds, which is too coarse for `JOINING_TIME`.
            created=timezone.now(),
        )

    def _words(self, pages: list[Page]) -> wording.Words:
        call_signs = [page.call_sign for page in pages]
        return wording.write(self._layout, wording.Call.of(self.card), call_signs, self.work.reference)

    def _enqueue(self, pages: list[Page]) -> None:
        words = self._words(pages)
        message = queue.enqueue(
            self.work.action,
            self.work.outcome,
            kind=Message.Kind.PAGE,
            topic=self.card.number,
            name=_name_of(pages),
            address=pages[-1].address,
            subject=words.subject,
            body=words.body,
            outage=self.card.outage_id,
            is_drill=self.card.outage.is_drill,
            expires_after=LIFETIME,
            subjects=[self.card.subject],
        )
        Page.objects.bulk_create(
            Page(
                card=self.card,
                assignment_number=page.assignment_number,
                call_sign=page.call_sign,
                station=page.station,
                address=page.address,
                message=message,
                reason="" if message else ARRIVED_LATE,
                location=self.card.location,
                created=timezone.now(),
            )
            for page in pages
        )

    def _rewrite(self, message: Message, pages: list[Page]) -> None:
        """Change the words of a message that the sender cannot be trying to send."""
        words = self._words(pages)
        queue.reword(self.work.outcome, message, name=_name_of(pages), subject=words.subject, body=words.body)
        rows = self.card.pages.filter(message=message)
        rows.update(location=self.card.location)
        # A unit that has left the call must not be shown as paged when the message goes out to the others.
        left = [page.pk for page in rows if (page.assignment_number, page.call_sign) not in self.on_call]
        rows.filter(pk__in=left).update(message=None, reason=OFF_THE_CALL)

    def _withdraw(self, message: Message, reason: str) -> None:
        outcome = self.work.outcome
        queue.cancel(outcome, kind=Message.Kind.PAGE, topic=message.topic, reason=reason, address=message.to)
        Message.objects.filter(pk=message.pk).update(needs_attention=False)
        outcome.subjects |= queue.subjects_of(message)


def _is_held(message: Message, pages: list[Page]) -> bool:
    """Whether the sender is certain not to have started on this message."""
    age = timezone.now() - pages[0].created
    is_new = message.state == Message.State.QUEUED and not (message.attempts or message.error)
    return is_new and message.queued == message.created and timedelta() <= age < JOINING_TIME


def _name_of(pages: list[Page]) -> str:
    """Return whom a message is for, such as `E1 and L1 (Station 1)`."""
    station = next((f" ({page.station})" for page in pages if page.station), "")
    return f"{get_text_list([page.call_sign for page in pages], 'and')}{station}"[:200]
