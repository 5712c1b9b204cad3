"""Freezing what is waiting into a numbered batch, and saying what became of it."""

from django import forms

from cards import queries as card_queries
from cards.actions.work import Work
from cards.changes import What
from catchup import bundles, queries
from catchup.actions.entries import demand_cad, forget_sending, hand_over, record_sending
from catchup.cad.calls import call_of
from catchup.cad.sheets import kind_of, sheet_of
from catchup.models import Batch, Entry, StoredProfile
from catchup.models.entries import QUEUE
from dispatchfallback.core import prepared
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Envelope
from dispatchfallback.core.models import Agency

# Dispatching waits while a batch is frozen, so that must be brief.
MOST_ENTRIES = 500


class FreezeForm(Envelope):
    count = forms.IntegerField(required=False, min_value=1, max_value=MOST_ENTRIES)


def freeze(work: Work) -> None:
    outage = work.existing_outage()
    entries = list(
        queries.unclaimed(Entry.objects.filter(card__outage=outage))[: work.data["count"] or MOST_ENTRIES]
    )
    if outage is None or not entries:
        raise Conflict({"outage": ["Nothing is new or changed, so there is no batch to make."]})
    demand_cad(outage)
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
    _tell(work, batch, f"{batch} frozen. Entries: {batch.count}. Checksum {batch.checksum}")


class OnBatch(Envelope):
    batch = forms.IntegerField(min_value=1, max_value=2**31 - 1)


def _outstanding(work: Work) -> Batch:
    batch = Batch.objects.filter(outage=work.existing_outage(), number=work.data["batch"]).first()
    if batch is None:
        raise Invalid({"batch": [f"This outage has no batch {work.data['batch']}."]})
    if batch.state != Batch.State.OUT:
        raise Conflict({"batch": [f"{batch} has been {batch.state} already."]})
    return batch


def confirm(work: Work) -> None:
    batch = _outstanding(work)
    batch.state = Batch.State.ENTERED
    batch.save(update_fields=["state"])
    for entry in batch.entries.select_related("card"):
        if entry.sent and not entry.sent["closed"]:
            hand_over(work, entry.card)
        work.log(entry.card, What.CATCH_UP, value=f"Entered into CAD with batch {batch.number}")
    batch.entries.update(settled=work.action.now, settled_by=str(work.action.actor))
    # The rest are worked out afresh when the action ends.
    batch.entries.filter(state=Entry.State.BATCHED).update(state=Entry.State.ENTERED)
    _tell(work, batch, f"{batch} confirmed as entered")


def withdraw(work: Work) -> None:
    """None of it was entered. Its number is not used again."""
    batch = _outstanding(work)
    entries = [each for each in batch.entries.filter(desk="").select_related("card") if each.earlier]
    if built_on := {sheet["card"] for sheet in batch.content["entries"]} - set(map(str, entries)):
        advice = "Enter the batch and confirm it, or first withdraw or release what came after."
        raise Conflict({"batch": [f"Later work builds on it, for {', '.join(sorted(built_on))}. {advice}"]})
    batch.state = Batch.State.WITHDRAWN
    batch.save(update_fields=["state"])
    for entry in entries:
        forget_sending(work, entry)
        entry.state = Entry.State.WAITING
        entry.save()
        work.log(entry.card, What.CATCH_UP, value=f"Batch {batch.number} withdrawn")
    _tell(work, batch, f"{batch} withdrawn")


def _tell(work: Work, batch: Batch, sentence: str) -> None:
    work.outcome.outage = batch.outage_id
    work.outcome.answer |= {"batch": batch.number, "checksum": batch.checksum}
    work.outcome.subjects.add(QUEUE)
    work.say(sentence)
