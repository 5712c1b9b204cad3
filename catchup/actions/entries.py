"""Working the queue: one card, one person, once."""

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
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Choice, Envelope, Instant, Text
from dispatchfallback.core.live.feeds import REDRAW
from outages import queries as outage_queries
from outages.models import Outage
from outages.procedures.shapes import Rule


def is_cad_down(outage: Outage) -> bool:
    return bool(
        outage_queries.in_force(Rule.CAD_DOWN, outage if outage.is_drill else outage_queries.open_outage())
    )


def demand_cad(outage: Outage) -> None:
    if is_cad_down(outage):
        raise Conflict({"outage": ["CAD is down. Press “CAD is back” when it returns."]})


def _reason() -> Text:
    return Text(max_length=200, error_messages={"required": "Say why."})


class TakeForm(Envelope):
    desk = Text(max_length=40)
    card = Text(required=False, max_length=60)
    take_over = Choice("yes", required=False)


def take(work: Work) -> None:
    """Taking one's own card again brings it up to date, but its kind stays: it may be half entered."""
    desk = work.data["desk"]
    held = Entry.objects.filter(desk=desk).first()
    if work.data["card"]:
        entry = work.card().entry
    else:
        entries = queries.in_reach(work.existing_outage())
        found = entries.filter(desk=desk).first()
        if found:
            work.about(found.card)
            return
        found = queries.unclaimed(entries).first()
        if found is None:
            raise Conflict({"card": ["No card is waiting to be entered."]})
        entry = found
    card = card_queries.whole_cards().get(pk=entry.pk)
    work.about(card)
    if held and held != entry and held.card.outage.is_drill == card.outage.is_drill:
        raise Conflict({"desk": [f"You have {held}. Finish it or release it first."]})
    if entry.desk != desk:
        demand_cad(card.outage)
        if entry.desk and not work.data["take_over"]:
            raise Conflict({"take_over": [f"{entry.holder} has {card}."]})
        if not entry.desk:
            _demand_owed(entry)
    call = call_of(card, work.reference)
    entry.kind, entry.taking = entry.kind or kind_of(call, entry.sent), call
    if entry.desk == desk:
        said = "Taken again, as it now stands"
    else:
        said = (
            f"Taken over from {entry.holder}"
            if entry.desk
            else f"Taken to enter into CAD ({KINDS[entry.kind].lower()})"
        )
        entry.begun_by = entry.holder or entry.begun_by
        entry.desk, entry.holder, entry.taken = desk, str(work.action.actor), work.action.now
    entry.save()
    work.log(card, What.CATCH_UP, value=said)


def _demand_owed(entry: Entry) -> None:
    if entry.state not in Entry.OWED:
        raise Conflict({"card": [f"{entry} is not in the queue: {entry.get_state_display().lower()}."]})


class HeldForm(OnCard):
    desk = Text(max_length=40)


def _held(work: Work) -> Entry:
    entry = work.card().entry
    if entry.desk != work.data["desk"]:
        now = (
            f"{entry.holder} has taken it over"
            if entry.desk
            else f"it is {entry.get_state_display().lower()}"
        )
        raise Conflict({"desk": [f"You no longer have {entry}: {now}. Check that it is not in CAD twice."]})
    return entry


def _let_go(entry: Entry) -> None:
    entry.desk = entry.holder = entry.kind = ""
    entry.taken = entry.taking = None


def release(work: Work) -> None:
    entry = _held(work)
    _let_go(entry)
    entry.save()
    work.log(entry.card, What.CATCH_UP, value="Released to the queue")


class AcceptForm(OnCard):
    flag = Text(max_length=500)
    reason = _reason()


def accept(work: Work) -> None:
    card, flag = work.card(), work.data["flag"]
    entry = card.entry
    flags = (entry.taking or call_of(card, work.reference))["flags"]
    if flag not in flags:
        raise Invalid({"flag": [f"{card} has no such flag. It has: {' '.join(flags) or 'none.'}"]})
    entry.accepted[flag] = work.data["reason"]
    entry.save()
    work.log(card, What.CATCH_UP, value=f"Accepted “{flag}” {work.data['reason']}")


class DoneForm(HeldForm):
    cad_number = card_text("cad_number")
    repeat = Choice("yes", required=False)


def done(work: Work) -> None:
    """CAD has the call as it was taken. If it has changed since, it comes straight back as a correction."""
    entry = _held(work)
    card, call = entry.card, entry.taking
    assert call is not None
    number = " ".join(work.data["cad_number"].split()) or call["fields"]["cad_number"]
    if entry.open_flags:
        raise Conflict({"flag": [f"Mend or accept this first: {text}" for text in entry.open_flags]})
    if not number and entry.kind != "correction":
        raise Invalid({"cad_number": ["Give the number of the incident in CAD."]})
    if number and number != call["fields"]["cad_number"] and not work.data["repeat"]:
        others = Card.objects.filter(outage=card.outage, cad_number__iexact=number).exclude(
            number__in=call["cards"]
        )
        if twin := others.first():
            raise Conflict(
                {"repeat": [f"{twin} ({twin.location or 'no location'}) has CAD number {number} already."]}
            )
    said = f"{'Corrected in' if entry.kind == 'correction' else 'Entered into'} CAD"
    record_sending(work, entry, call)
    entry.earlier["cad_number"] = card.cad_number
    entry.save()
    work.set_field(card, "cad_number", number)
    if not call["closed"]:
        hand_over(work, card)
    work.log(card, What.CATCH_UP, value=said)


def record_sending(work: Work, entry: Entry, call: Call) -> None:
    entry.earlier = {"sent": entry.sent, "batch": entry.batch_id}
    entry.corrections += entry.sent is not None
    entry.sent, entry.batch, entry.excuse, entry.begun_by = call, None, "", ""
    entry.settled, entry.settled_by = work.action.now, str(work.action.actor)
    _let_go(entry)


def hand_over(work: Work, card: Card) -> None:
    """If CAD has failed again meanwhile, it is not running the call, so the card must not say so."""
    if not is_cad_down(card.outage):
        set_in_cad(work, [each for each in cards_of(card) if not each.closed], True)


class ExcuseForm(OnCard):
    reason = _reason()
    desk = Text(required=False, max_length=40)


def excuse(work: Work) -> None:
    entry = work.card().entry
    if entry.desk not in ("", work.data["desk"]):
        raise Conflict({"card": [f"{entry.holder} is entering {entry}. Take it over first."]})
    if not entry.desk:
        _demand_owed(entry)
    _let_go(entry)
    entry.state, entry.excuse = Entry.State.EXCUSED, work.data["reason"]
    entry.settled, entry.settled_by = work.action.now, str(work.action.actor)
    entry.save()
    work.log(entry.card, What.CATCH_UP, value=f"Excused from CAD: {entry.excuse}")


class ExcuseAllForm(Envelope):
    reason = _reason()
    seen = Instant(required=False)


def excuse_all(work: Work) -> None:
    """`seen` keeps a card that was opened while the reason was being typed from being swept up with them."""
    outage, reason = work.existing_outage(), work.data["reason"]
    entries = queries.unclaimed(Entry.objects.filter(card__outage=outage))
    entries = entries.filter(Q(card__entered__lte=work.data["seen"]) if work.data["seen"] else Q())
    cards = list(Card.objects.filter(entry__in=entries).order_by().only("number"))
    if outage is None or not cards:
        raise Conflict({"outage": ["No card is waiting to be entered."]})
    entries.update(
        state=Entry.State.EXCUSED, excuse=reason, settled=clock.now(), settled_by=str(work.action.actor)
    )
    for card in cards:
        work.log(card, What.CATCH_UP, value=f"Excused from CAD: {reason}")
    work.outcome.outage = outage.number
    work.outcome.answer["count"] = len(cards)
    work.outcome.subjects |= {QUEUE, REDRAW}
    work.say(f"Cards excused from CAD together: {len(cards)} · {reason}")


class TakeBackForm(OnCard):
    pass


def take_back(work: Work) -> None:
    """For a slip of the finger: it was not entered, or should not have been excused, after all."""
    entry = work.card().entry
    if entry.state == Entry.State.EXCUSED:
        entry.state, entry.excuse = Entry.State.WAITING, ""
    elif entry.state == Entry.State.ENTERED and entry.earlier:
        if "cad_number" in entry.earlier:
            work.set_field(entry.card, "cad_number", entry.earlier["cad_number"])
        entry.state, entry.begun_by = Entry.State.WAITING, entry.settled_by
        forget_sending(work, entry)
    else:
        raise Conflict({"card": [f"{entry} has nothing to take back: {entry.get_state_display().lower()}."]})
    entry.save()
    work.log(entry.card, What.CATCH_UP, value="Put back in the queue for CAD")


def forget_sending(work: Work, entry: Entry) -> None:
    entry.sent, entry.batch_id, entry.earlier = entry.earlier["sent"], entry.earlier["batch"], {}
    entry.corrections -= entry.sent is not None
    if entry.sent is None:
        entry.settled, entry.settled_by = None, ""
        set_in_cad(work, cards_of(entry.card), False)
