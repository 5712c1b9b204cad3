"""Actions that freeze queued cards into a numbered batch, and then confirm or withdraw the batch."""

from django import forms

from cards import queries as card_queries
from cards.actions.work import Work
from cards.changes import What
from catchup import bundles, queries
from catchup.actions.entries import mark_in_cad, record_sending, require_cad_up, undo_sending
from catchup.cad.calls import call_of
from catchup.cad.sheets import kind_of, sheet_of
from catchup.models import Batch, Entry, StoredProfile
from catchup.models.entries import QUEUE
from dispatchfallback.core import prepared
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Envelope
from dispatchfallback.core.models import Agency

# Every other action waits while a batch is being frozen, so this limit keeps the wait short.
MAX_ENTRIES = 500


class FreezeForm(Envelope):
    count = forms.IntegerField(required=False, min_value=1, max_value=MAX_ENTRIES)


def freeze(work: Work) -> None:
    """Take the oldest unclaimed cards out of the queue, and save what CAD needs for each as a batch."""
    outage = work.existing_outage()
    entries = list(
        queries.unclaimed(Entry.objects.filter(card__outage=outage))[: work.data["count"] or MAX_ENTRIES]
    )
    if outage is None or not entries:
        raise Conflict({"outage": ["No cards are waiting to be entered, so there is nothing to freeze."]})
    require_cad_up(outage)
    agency, profile, sheets = Agency.current(), StoredProfile.current(), []
    cards = card_queries.whole_cards().in_bulk([entry.pk for entry in entries])
    for entry in entries:
        call = call_of(cards[entry.pk], work.reference)
        sheets.append(sheet_of(call, profile, agency.zone, kind=kind_of(call, entry.sent), sent=entry.sent))
        record_sending(work, entry, call)
    number = outage.batches.count() + 1
    content = bundles.bundle(agency, outage, sheets, batch=number)
    batch = Batch.objects.create(
        outage=outage,
        number=number,
        made=work.action.now,
        username=work.action.actor.username,
        count=len(sheets),
        content=content,
        checksum=content["checksum"],
    )
    for entry in entries:
        entry.batch, entry.state = batch, Entry.State.BATCHED
        prepared.update(entry)
        work.log(cards[entry.pk], "catch_up", value=f"Frozen in batch {number}")
    _report_outcome(work, batch, f"{batch} frozen. Entries: {batch.count}. Checksum {batch.checksum}")


class BatchForm(Envelope):
    batch = forms.IntegerField(min_value=1, max_value=2**31 - 1)


def _unconfirmed_batch(work: Work) -> Batch:
    batch = Batch.objects.filter(outage=work.existing_outage(), number=work.data["batch"]).first()
    if batch is None:
        raise Invalid({"batch": [f"This outage has no batch {work.data['batch']}."]})
    if batch.state != Batch.State.OUT:
        raise Conflict({"batch": [f"{batch} was already {batch.state}."]})
    return batch


def confirm(work: Work) -> None:
    """Record that every card in the batch was entered into CAD."""
    batch = _unconfirmed_batch(work)
    batch.state = Batch.State.ENTERED
    batch.save(update_fields=["state"])
    for entry in batch.entries.select_related("card"):
        if entry.sent and not entry.sent["closed"]:
            mark_in_cad(work, entry.card)
        work.log(entry.card, What.CATCH_UP, value=f"Entered into CAD with batch {batch.number}")
    batch.entries.update(settled=work.action.now, settled_by=str(work.action.actor))
    # Cards that changed after the batch was frozen are left to `entry_states`, at the end of the action.
    batch.entries.filter(state=Entry.State.BATCHED).update(state=Entry.State.ENTERED)
    _report_outcome(work, batch, f"{batch} confirmed as entered")


def withdraw(work: Work) -> None:
    """Return the cards of a batch that was never entered to the queue. Its number is not reused."""
    batch = _unconfirmed_batch(work)
    entries = [entry for entry in batch.entries.filter(desk="").select_related("card") if entry.earlier]
    if dependent_cards := {sheet["card"] for sheet in batch.content["entries"]} - set(map(str, entries)):
        advice = "Enter this batch and confirm it, or first withdraw the later batch or release the cards."
        problem = f"Later catch-up work on {', '.join(sorted(dependent_cards))} depends on this batch."
        raise Conflict({"batch": [f"{problem} {advice}"]})
    batch.state = Batch.State.WITHDRAWN
    batch.save(update_fields=["state"])
    for entry in entries:
        undo_sending(work, entry)
        entry.state = Entry.State.WAITING
        entry.save()
        work.log(entry.card, What.CATCH_UP, value=f"Batch {batch.number} withdrawn")
    _report_outcome(work, batch, f"{batch} withdrawn")


def _report_outcome(work: Work, batch: Batch, sentence: str) -> None:
    work.outcome.outage = batch.outage_id
    work.outcome.answer |= {"batch": batch.number, "checksum": batch.checksum}
    work.outcome.subjects.add(QUEUE)
    work.write_to_log(sentence)
