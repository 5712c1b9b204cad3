"""Work that contradicts the board, because its desk was cut off or a moment behind.

The rule is to keep the unit and the call in sight. The later sign of a unit being on a call wins over a clear
or a close, and the card has an alert until a person has checked it.

An action's answer says `put_back` if it brought a unit or a call back, and `overruled` if it was not applied.
Its receipt then does the same after a restore.
"""

from datetime import datetime

from cards import questions
from cards.actions import alerts
from cards.actions.work import Work
from cards.changes import What, on_cards
from cards.fields import FIELDS
from cards.models import Assignment, Card
from cards.vocabulary import CANCELED, code
from dispatchfallback.core import clock, journal
from dispatchfallback.core.actions import Conflict
from dispatchfallback.core.times.typed import FAST_CLOCK

MAX_CAUSES = 4


def may_put_back(work: Work) -> bool:
    """Whether it is late work that may bring a unit onto a call, or a closed call back."""
    return work.action.late == "held" or work.did_before("put_back")


def reopen(work: Work, card: Card, when: datetime, what: str) -> None:
    """Say that `what` happened on the card, and bring the card back if it had left the board."""
    if not card.outage.is_open:
        raise Conflict({"card": [f"{card} belongs to {str(card.outage).lower()}, which has ended."]})
    back = ""
    if card.closed:
        cleared = ", ".join(
            str(turn) for turn in card.units[: alerts.MAX_NAMED] if turn.cleared == card.closed
        )
        how = f" as {card.disposition}" if card.disposition else ""
        back = f" The call had been closed{how} at {clock.time_text(card.closed)}, and is open again."
        back += f" Closing it cleared {cleared}, who may need to be warned." if cleared else ""
        work.set_time(card, "closed", None)
        if card.disposition == CANCELED:
            work.set_field(card, "disposition", "")
    elif card.off_board:
        back = " CAD does not have this, so the call is on the board again."
        work.set_flag(card, What.OFF_BOARD, False)
    work.remember("put_back")
    alerts.report_conflict(work, card, f"{alerts.said_late(work, when)} logged {what}.{back}")


def put_back(work: Work, turn: Assignment, when: datetime, what: str) -> bool:
    """If this sign of the unit comes after it was cleared, put it back on the call, and return True."""
    card = turn.card
    if (left := turn.cleared or card.closed) is None:
        return False
    is_just_now = not (work.action.late or work.data.get("time")) and when >= work.action.now - FAST_CLOCK
    *earlier, latest = (each for each in card.turns if each.unit_id == turn.unit_id)
    is_latest = turn == latest and (card.closed or all(each.cleared for each in earlier))
    # Times are in whole seconds. A tie counts when the sender says that it saw the unit still on the call.
    is_after = when >= left if may_put_back(work) or "was" in work.action.sent else when > left
    if not (is_after and is_latest and (may_put_back(work) or (is_just_now and card.outage.is_open))):
        return False
    reopen(work, card, when, f"{turn} {what}, though it was cleared at {clock.time_text(left)}")
    if turn.cleared:
        work.set_time(turn, "cleared", None)
    return True


def _is_unreviewed(work: Work) -> bool:
    return bool(work.action.late) and "reviewer" not in work.action.earlier


def _is_heard_since(work: Work, turn: Assignment) -> bool:
    return (turn.last_sign or work.action.at) > work.action.at


def _overrule(work: Work, card: Card, did: str, causes: list[str], result: str) -> bool:
    """Whether there is any cause not to apply it. If so, the card has an alert that says why."""
    if work.did_before("overruled"):
        causes = causes or ["there was other work on it"]
    if causes:
        work.remember("overruled")
        said = f"{alerts.said_late(work, work.action.at)} {did}, but {', and '.join(causes[:MAX_CAUSES])}."
        alerts.report_conflict(work, card, f"{said} {result}")
    return bool(causes)


def stops_clearing(work: Work, turn: Assignment) -> bool:
    """Whether a late clear must not be applied, because the unit has been on the call since."""
    if not _is_unreviewed(work) or turn.cleared or work.did_before("cleared_only"):
        return False
    heard = turn.last_sign if _is_heard_since(work, turn) else None
    causes = [f"it was on this call at {clock.time_text(heard)}"] if heard else []
    disposition = f" as {work.data['disposition']}" if work.data["disposition"] else ""
    return _overrule(work, turn.card, f"cleared {turn}{disposition}", causes, "It stays on the call.")


def stops_disposing(work: Work, card: Card, disposition: str) -> bool:
    """Whether a late disposition must not be applied, because the card has been closed with another."""
    if not (work.is_held and _is_unreviewed(work) and card.closed) or card.disposition in ("", disposition):
        return False
    said = f"{alerts.said_late(work, work.action.at)} gave the disposition {disposition}"
    alerts.report_conflict(work, card, f"{said}, but the call is closed as {card.disposition}, which stands.")
    return True


def stops_editing(work: Work, card: Card, field: str, value: str) -> bool:
    """Whether a late change must not be applied, because another desk has changed the same field.

    The card keeps what it has, and its alert offers the other value. More of a narrative becomes a note.
    """
    current, was = getattr(card, field), work.data["was"]
    is_met = work.action.late == "held" and _is_unreviewed(work) and current != was
    if not (is_met or work.did_before("overruled")):
        return False
    work.remember("overruled")
    if code(value) == code(current):
        return True
    if field == "narrative":
        text = value.removeprefix(was).strip() or "The narrative was emptied at a desk that was cut off."
        work.new_note(card, text, at=work.action.at, note_id=work.action.id)
        return True
    said = f"{alerts.said_late(work, work.action.at)} changed the {FIELDS[field].label.lower()} to “{value}”"
    values = (card.alerts or {}).get("conflict", {}).get("offered", {}) | {field: value}
    sentence = f"{said}, but another desk made it “{current}”. Find out which is right."
    alerts.report_conflict(work, card, sentence, offered=values)
    return True


def stops_closing(work: Work, card: Card, disposition: str) -> bool:
    """Whether a late close must not be applied, because of work on the card that its desk did not know of."""
    if not _is_unreviewed(work):
        return False
    turns, is_new = card.units_on_it, work.action.late == "held"
    # The question that was confirmed names the units that the desk knew to be on the call.
    unknown = (
        questions.not_named(work.data["confirmed"], turns)
        if is_new and "confirmed" in work.action.sent
        else []
    )
    causes = [
        f"{turn} is {turn.status_label.lower()}"
        for turn in turns
        if turn in unknown or _is_heard_since(work, turn)
    ]
    causes += _later_news(work, card) if is_new else []
    did = f"closed this call{f' as {disposition}' if disposition else ''}"
    quiet = [str(turn) for turn in turns if turn not in unknown and not _is_heard_since(work, turn)]
    left = f" Ask {', '.join(quiet[: alerts.MAX_NAMED])}, still shown on it, whether they have left."
    is_stopped = _overrule(work, card, did, causes, f"It stays open.{left if quiet else ''}")
    if is_stopped and work.action.type == "unit.stamp":
        work.remember("cleared_only")
    return is_stopped


def _later_news(work: Work, card: Card) -> list[str]:
    notes = [note for note in card.notes.all() if note.at > work.action.at and not note.struck]
    news = [f"it has a later note: “{note.text[:200]}”" for note in notes]
    for entry in journal.about(card.subject).filter(at__gt=work.action.at).exclude(action_id=card.opened_by):
        for change in on_cards(entry.changes, card.number):
            if change["what"] in (*alerts.TOLD_TO_RELAYS, What.INVOLVED) and change["value"]:
                news.append(f"it has a later change: “{alerts.news_of(change)}”")
            elif change["what"] == "closed" and not change["value"]:
                news.append("it has been reopened since")
    return list(dict.fromkeys(news))
