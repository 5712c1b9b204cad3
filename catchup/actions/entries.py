"""Actions on the catch-up queue. They make sure that each card is entered into CAD once, by one person."""

from django.db.models import Q

from cards import queries as card_queries
from cards.actions.cad_return import set_in_cad
from cards.actions.forms import OnCard, card_text
from cards.actions.work import Work
from cards.changes import What
from cards.models import Card
from catchup import queries
from catchup.cad.calls import call_of, cards_of
from catchup.cad.lines import Call
from catchup.cad.sheets import KINDS, kind_of
from catchup.models import Entry
from catchup.models.entries import QUEUE
from catchup.wording import skip_all_sentence
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Choice, Envelope, Instant, Text
from dispatchfallback.core.live.feeds import REDRAW
from outages import queries as outage_queries
from outages.models import Outage
from outages.procedures.definitions import Rule


def is_cad_down(outage: Outage) -> bool:
    return bool(
        outage_queries.failure_with_rule(
            Rule.CAD_DOWN, outage if outage.is_drill else outage_queries.open_outage()
        )
    )


def require_cad_up(outage: Outage) -> None:
    """Refuse the action while CAD is down."""
    if is_cad_down(outage):
        raise Conflict({"outage": ["CAD is still down. When it returns, press “CAD is back”."]})


def _reason_field() -> Text:
    return Text(max_length=200, error_messages={"required": "Enter a reason."})


class TakeForm(Envelope):
    desk = Text(max_length=40)
    card = Text(required=False, max_length=60)
    take_over = Choice("yes", required=False)


def take(work: Work) -> None:
    """Claim the named card for a desk, or else the oldest card in the queue.

    If the desk already has the named card, this refreshes its copy of the call. The entry's kind stays the
    same, because part of the call may already be in CAD.
    """
    desk = work.data["desk"]
    already_claimed = Entry.objects.filter(desk=desk).first()
    if work.data["card"]:
        entry = work.card().entry
    else:
        entries = queries.workbench_entries(work.existing_outage())
        next_entry = entries.filter(desk=desk).first()
        if next_entry:
            work.set_answer_card(next_entry.card)
            return
        next_entry = queries.unclaimed(entries).first()
        if next_entry is None:
            raise Conflict({"card": ["No card is waiting to be entered."]})
        entry = next_entry
    card = card_queries.whole_cards().get(pk=entry.pk)
    work.set_answer_card(card)
    if (
        already_claimed
        and already_claimed != entry
        and already_claimed.card.outage.is_drill == card.outage.is_drill
    ):
        raise Conflict(
            {"desk": [f"You are already entering {already_claimed}. Finish it or release it first."]}
        )
    if entry.desk != desk:
        require_cad_up(card.outage)
        if entry.desk and not work.data["take_over"]:
            raise Conflict({"take_over": [f"{card} is being entered by {entry.holder}."]})
        if not entry.desk:
            _require_in_queue(entry)
    call = call_of(card, work.reference)
    entry.kind, entry.taking = entry.kind or kind_of(call, entry.sent), call
    if entry.desk == desk:
        history_line = "Reloaded for entry into CAD, with its latest changes"
    else:
        history_line = (
            f"Taken over from {entry.holder}"
            if entry.desk
            else f"Taken to enter into CAD ({KINDS[entry.kind].lower()})"
        )
        entry.begun_by = entry.holder or entry.begun_by
        entry.desk, entry.holder, entry.taken = desk, str(work.action.actor), work.action.now
    entry.save()
    work.log(card, What.CATCH_UP, value=history_line)


def _require_in_queue(entry: Entry) -> None:
    if entry.state not in Entry.QUEUED_STATES:
        raise Conflict({"card": [f"{entry} is not in the queue. {_status_sentence(entry)}"]})


def _status_sentence(entry: Entry) -> str:
    status = (
        "Entered, with a correction skipped" if entry.is_correction_skipped else entry.get_state_display()
    )
    return f"Its catch-up status is “{status}”."


class ClaimedCardForm(OnCard):
    desk = Text(max_length=40)


def _claimed_entry(work: Work) -> Entry:
    """Return the card's entry. Refuse the action if this desk no longer has the claim on it."""
    entry = work.card().entry
    if entry.desk != work.data["desk"]:
        cause = f"{entry.holder} has taken it over." if entry.desk else _status_sentence(entry)
        advice = "Check that it is not in CAD twice."
        raise Conflict({"desk": [f"You are no longer entering {entry}. {cause} {advice}"]})
    return entry


def _clear_claim(entry: Entry) -> None:
    entry.desk = entry.holder = entry.kind = ""
    entry.taken = entry.taking = None


def release(work: Work) -> None:
    entry = _claimed_entry(work)
    _clear_claim(entry)
    entry.save()
    work.log(entry.card, What.CATCH_UP, value="Released to the queue")


class AcceptFlagForm(OnCard):
    flag = Text(max_length=500)
    reason = _reason_field()


def accept_flag(work: Work) -> None:
    """Record why a flagged card may go into CAD without being corrected."""
    card, flag = work.card(), work.data["flag"]
    entry = card.entry
    flags = (entry.taking or call_of(card, work.reference))["flags"]
    if flag not in flags:
        raise Invalid({"flag": [f"{card} does not have that flag. Its flags: {' '.join(flags) or 'none.'}"]})
    entry.accepted[flag] = work.data["reason"]
    entry.save()
    work.log(card, What.CATCH_UP, value=f"Accepted the flag “{flag}” Reason: {work.data['reason']}")


class MarkEnteredForm(ClaimedCardForm):
    cad_number = card_text("cad_number")
    repeat = Choice("yes", required=False)


def mark_entered(work: Work) -> None:
    """Record that CAD has the call as it was when the desk claimed it.

    If the card has changed since then, it returns to the queue at once as a correction.
    """
    entry = _claimed_entry(work)
    card, call = entry.card, entry.taking
    assert call is not None
    number = " ".join(work.data["cad_number"].split()) or call["fields"]["cad_number"]
    if entry.open_flags:
        raise Conflict(
            {"flag": [f"Correct the card or accept this flag first: {text}" for text in entry.open_flags]}
        )
    if not number and entry.kind != "correction":
        raise Invalid({"cad_number": ["Enter the incident number from CAD."]})
    if number and number != call["fields"]["cad_number"] and not work.data["repeat"]:
        others = Card.objects.filter(outage=card.outage, cad_number__iexact=number).exclude(
            number__in=call["cards"]
        )
        if duplicate := others.first():
            location = duplicate.location or "no location"
            raise Conflict({"repeat": [f"{duplicate} ({location}) already has CAD number {number}."]})
    history_line = f"{'Corrected in' if entry.kind == 'correction' else 'Entered into'} CAD"
    record_sending(work, entry, call)
    entry.earlier["cad_number"] = card.cad_number
    entry.save()
    work.set_field(card, "cad_number", number)
    if not call["closed"]:
        mark_in_cad(work, card)
    work.log(card, What.CATCH_UP, value=history_line)


def record_sending(work: Work, entry: Entry, call: Call) -> None:
    """Record that CAD was given `call`, and keep what `undo_sending` needs to undo that."""
    entry.earlier = {"sent": entry.sent, "batch": entry.batch_id}
    entry.corrections += entry.sent is not None
    entry.sent, entry.batch, entry.excuse, entry.begun_by = call, None, "", ""
    entry.settled, entry.settled_by = work.action.now, str(work.action.actor)
    _clear_claim(entry)


def mark_in_cad(work: Work, card: Card) -> None:
    """Mark the call's open cards as in CAD, unless CAD has failed again and so cannot run the call."""
    if not is_cad_down(card.outage):
        set_in_cad(work, [each for each in cards_of(card) if not each.closed], True)


def _skipped_line(reason: str, *, is_correction: bool) -> str:
    what = (
        "Correction skipped, so CAD keeps the earlier version"
        if is_correction
        else "Skipped, not entered into CAD"
    )
    return f"{what}: {reason}"


class SkipForm(OnCard):
    reason = _reason_field()
    desk = Text(required=False, max_length=40)


def skip(work: Work) -> None:
    """Skip a card, or the correction to a card that CAD already has, so that it need not be entered."""
    entry = work.card().entry
    if entry.desk not in ("", work.data["desk"]):
        raise Conflict({"card": [f"{entry} is being entered by {entry.holder}. Take it over first."]})
    if not entry.desk:
        _require_in_queue(entry)
    _clear_claim(entry)
    entry.state, entry.excuse = Entry.State.EXCUSED, work.data["reason"]
    entry.settled, entry.settled_by = work.action.now, str(work.action.actor)
    entry.save()
    work.log(
        entry.card,
        What.CATCH_UP,
        value=_skipped_line(entry.excuse, is_correction=entry.is_correction_skipped),
    )


class SkipAllForm(Envelope):
    reason = _reason_field()
    seen = Instant(required=False)


def skip_all(work: Work) -> None:
    """Skip every unclaimed card in the outage's queue.

    Cards opened after `seen` are left in the queue. Otherwise a card that was opened while the user typed the
    reason would be skipped without anyone having seen it.
    """
    outage, reason = work.existing_outage(), work.data["reason"]
    entries = queries.unclaimed(Entry.objects.filter(card__outage=outage))
    entries = entries.filter(Q(card__entered__lte=work.data["seen"]) if work.data["seen"] else Q())
    cards = list(Card.objects.filter(entry__in=entries).order_by().only("number"))
    if outage is None or not cards:
        raise Conflict({"outage": ["No card is waiting to be entered."]})
    corrections = set(entries.filter(sent__isnull=False).values_list("pk", flat=True))
    entries.update(
        state=Entry.State.EXCUSED, excuse=reason, settled=clock.now(), settled_by=str(work.action.actor)
    )
    for card in cards:
        work.log(card, What.CATCH_UP, value=_skipped_line(reason, is_correction=card.pk in corrections))
    work.outcome.outage = outage.number
    work.outcome.answer |= {"count": len(cards), "corrections": len(corrections)}
    work.outcome.subjects |= {QUEUE, REDRAW}
    work.write_to_log(skip_all_sentence(len(cards), len(corrections), reason))


class ReturnToQueueForm(OnCard):
    pass


def return_to_queue(work: Work) -> None:
    """Return a card to the queue after it was marked as entered, or was skipped, by mistake."""
    entry = work.card().entry
    if entry.state == Entry.State.EXCUSED:
        entry.state, entry.excuse = Entry.State.WAITING, ""
    elif entry.state == Entry.State.ENTERED and entry.earlier:
        if "cad_number" in entry.earlier:
            work.set_field(entry.card, "cad_number", entry.earlier["cad_number"])
        entry.state, entry.begun_by = Entry.State.WAITING, entry.settled_by
        undo_sending(work, entry)
    else:
        raise Conflict({"card": [f"{entry} cannot be returned to the queue. {_status_sentence(entry)}"]})
    entry.save()
    work.log(entry.card, What.CATCH_UP, value="Returned to the catch-up queue")


def undo_sending(work: Work, entry: Entry) -> None:
    """Undo `record_sending`. The caller must save the entry."""
    entry.sent, entry.batch_id, entry.earlier = entry.earlier["sent"], entry.earlier["batch"], {}
    entry.corrections -= entry.sent is not None
    if entry.sent is None:
        entry.settled, entry.settled_by = None, ""
        set_in_cad(work, cards_of(entry.card), False)
