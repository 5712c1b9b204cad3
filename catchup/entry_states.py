"""Updates a card's catch-up entry in the same transaction that changes the card."""

from collections.abc import Collection

from django.db.models import QuerySet

from cards import queries
from cards.changes import What, on_cards
from cards.models import Card
from cards.reference import Reference
from catchup.cad.calls import call_of, cards_of, differences
from catchup.models import Batch, Entry, StoredProfile
from dispatchfallback.core import prepared
from outages.actions.work import OutageWork
from outages.queries import cad_failures

# These changes give CAD nothing new, so they do not return a skipped card to the queue.
_BOOKKEEPING = (
    What.CATCH_UP,
    What.IN_CAD,
    What.OFF_BOARD,
    "cad_number",
    What.ACKNOWLEDGED,
    What.REPEATED,
    What.ALERT,
    What.INCOMPLETE,
)
# A call is closed by one of these actions, or by clearing its units, which makes only these changes.
_CLOSING_ACTIONS = ("card.close", "card.cancel")
_CLOSING_CHANGES = ("cleared", "closed", "disposition")


@prepared.query
def _with_entry(number: str) -> QuerySet[Card]:
    return Card.objects.filter(number=number).select_related("entry", "attached_to")


def update_entries(work: OutageWork, numbers: Collection[str]) -> None:
    """Create or update the entries of the cards that an action changed, and of their main cards."""
    if work.action.type == "entry.excuse_all":
        return
    altered = {each.get("card") for each in work.outcome.changes if each["what"] not in _BOOKKEEPING}
    cards = [card for number in numbers for card in _with_entry(number)]
    entries = {card.pk: getattr(card, "entry", None) or prepared.insert(Entry(card=card)) for card in cards}
    for card in cards:
        if main := card.attached_to:
            if main.pk not in entries:
                entries[main.pk] = Entry.objects.get(card=main)
                work.outcome.subjects.add(main.subject)
            altered |= {main.number} if card.number in altered else set()
            _merge(entries[card.pk], entries[main.pk])
    for entry in entries.values():
        is_settled = entry.state in (Entry.State.EXCUSED, Entry.State.BATCHED) or (
            entry.state == Entry.State.ENTERED and entry.card.closed
        )
        if not is_settled or (entry.card.number in altered and not _stays_skipped(entry, work)):
            state = state_of(entry, work)
            if state != entry.state:
                entry.state = state
                prepared.update(entry, "state")


def _stays_skipped(entry: Entry, work: OutageWork) -> bool:
    """Whether the action only closes a skipped card, in an outage during which CAD was never down."""
    if entry.state != Entry.State.EXCUSED or entry.sent is not None:
        return False
    # A change to a card that is attached to this one is a change to the same call.
    numbers = {card.number for card in cards_of(entry.card)}
    is_only_closing = work.action.type in _CLOSING_ACTIONS or all(
        each["what"] in _BOOKKEEPING or (each["what"] in _CLOSING_CHANGES and each["value"])
        for each in on_cards(work.outcome.changes)
        if each["card"] in numbers
    )
    return is_only_closing and not cad_failures(entry.card.outage)


def _merge(entry: Entry, main: Entry) -> None:
    """If the attached card is already in CAD, mark the main card as sent, so it is not entered twice."""
    if entry.sent and not main.sent:
        main.sent, main.batch, entry.sent, entry.batch = entry.sent, entry.batch, None, None
        main.settled, main.settled_by = entry.settled, entry.settled_by
        if main.desk:
            main.kind, main.begun_by = "correction", entry.settled_by
        main.save()
        entry.save()


def state_of(entry: Entry, work: OutageWork | None = None) -> Entry.State:
    """Return the state that the entry has if it is not skipped. `work` is the action in progress, if any."""
    if entry.card.attached_to_id:
        return Entry.State.MERGED
    if entry.sent is None:
        return (
            Entry.State.VOID
            if entry.card.is_void and not entry.card.attached.exists()
            else Entry.State.WAITING
        )
    card = queries.find(entry.card.number)
    assert card is not None
    if differences(entry.sent, call_of(card, Reference(), work), StoredProfile.current()):
        return Entry.State.CHANGED
    if Batch.objects.filter(pk=entry.batch_id or 0, state=Batch.State.OUT).exists():
        return Entry.State.BATCHED
    # A call that was reopened, or was open when CAD failed again, has to be handed to CAD again.
    is_only_open_here = any(not each.closed and not each.in_cad for each in cards_of(card))
    return Entry.State.CHANGED if is_only_open_here else Entry.State.ENTERED
