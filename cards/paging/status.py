"""What a card says about each unit's pages."""

from dataclasses import dataclass, field

from cards.models import Assignment, Card, Page
from cards.paging import pagers
from cards.reference import Reference
from dispatchfallback.core.models import Message


@dataclass
class UnitPages:
    assignment: Assignment
    pages: list[Page]
    """The latest page to each address. A page to an address that has since been corrected is left out."""
    can_page: bool

    @property
    def messages(self) -> list[Page]:
        return [page for page in self.pages if page.message]

    @property
    def why_not_paged(self) -> str:
        """Why the unit has no message, as a sentence, or "" if that is not known."""
        if self.pages:
            return self.pages[-1].reason
        if self.assignment.is_self_assigned:
            return "It assigned itself."
        if self.assignment.found_as and self.assignment.card.origin == Card.Origin.CAD:
            return "It was sent from CAD."
        return "It was not dispatched from here." if self.assignment.found_as else ""

    @property
    def needs_radio(self) -> bool:
        """Whether a page has failed, and the unit has not shown that it knows about the call."""
        has_failed = any(page.message and page.message.error for page in self.pages)
        return has_failed and self.assignment.status == "dispatched" and not self.assignment.card.closed

    @property
    def outdated(self) -> Page | None:
        """A page that went out with a location that has since changed."""
        card = self.assignment.card
        if self.assignment.cleared or card.closed:
            return None
        return next((page for page in self.pages if _was_sent(page) and page.location != card.location), None)


@dataclass
class CardStatus:
    by_assignment: dict[int, UnitPages] = field(default_factory=dict)
    removed: list[Page] = field(default_factory=list)
    """A page that went out for each unit that has since been taken off the card."""


def of_card(card: Card, reference: Reference) -> CardStatus:
    if not reference.uses_paging:
        return CardStatus()
    pages, status = list(card.pages.select_related("message")), CardStatus()
    for assignment in card.units:
        is_active = not (assignment.cleared or card.closed or card.off_board)
        current = pagers.of_unit(assignment.call_sign, reference) if is_active else []
        key = assignment.pk, assignment.call_sign
        its_pages = _latest(
            [page for page in pages if (page.assignment_number, page.call_sign) == key], current
        )
        if its_pages or current:
            status.by_assignment[assignment.pk] = UnitPages(assignment, its_pages, can_page=bool(current))
    on_card = {assignment.call_sign for assignment in card.units}
    removed = {page.call_sign: page for page in pages if _was_sent(page) and page.call_sign not in on_card}
    status.removed = [] if card.closed else list(removed.values())
    return status


def _latest(pages: list[Page], current: list[pagers.Pager]) -> list[Page]:
    latest = {pagers.address_key(page.address): page for page in pages}
    listed = {pagers.address_key(pager.address) for pager in current}

    def is_superseded(key: str, page: Page) -> bool:
        return key not in listed and any(
            other.pk > page.pk and other.station == page.station and other_key in listed
            for other_key, other in latest.items()
        )

    return [page for key, page in latest.items() if not is_superseded(key, page)]


def _was_sent(page: Page) -> bool:
    return page.message is not None and page.message.state == Message.State.SENT
