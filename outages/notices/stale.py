"""Withdraws the notifications that have not gone out by the time that they stop being true."""

from django.db.models import QuerySet

from dispatchfallback.core.actions import Outcome
from dispatchfallback.core.models import Message
from dispatchfallback.core.sending import queue
from outages.models import Failure, LevelChange, Notice, Outage
from outages.procedures.definitions import Item


def is_repeat_of(later: Failure, earlier: Failure) -> bool:
    """Whether the same thing has failed again, so that news of the earlier restoration would mislead."""
    if later.pk == earlier.pk or later.outage.is_drill != earlier.outage.is_drill:
        return False
    if not set(later.procedure_ids) & set(earlier.procedure_ids):
        return False
    if later.procedure.separate or earlier.procedure.separate or later.joined or earlier.joined:
        return later.level.name == earlier.level.name
    return True


def after_change(outcome: Outcome, change: LevelChange) -> None:
    """Withdraw what a declaration, a change of level or a restoration has overtaken."""
    failure = change.failure
    reason = "The level changed first." if change.level_id else "The failure was restored first."
    for topic in _topics(_unsent().filter(change__failure=failure)):
        queue.cancel(outcome, kind=Message.Kind.NOTICE, topic=topic, reason=reason)
    if change.level_id:
        restorations = _unsent().filter(change__level_id="")
        for earlier in Failure.objects.filter(pk__in=restorations.values("change__failure")):
            for topic in (
                _topics(restorations.filter(change__failure=earlier))
                if is_repeat_of(failure, earlier)
                else ()
            ):
                queue.cancel(outcome, kind=Message.Kind.NOTICE, topic=topic, reason="It failed again first.")


def after_reached(outcome: Outcome, change: LevelChange, item: Item, contact: str | None = None) -> None:
    """Stop telling people to phone a row's members, or only one of them, now that they have been told."""
    notices = Notice.objects.filter(change=change, item=item.key)
    reached = notices if contact is None else notices.filter(contact=contact)
    queue.clear_alerts(outcome, Message.objects.filter(pk__in=reached.values("message")))


def after_drill(outcome: Outcome, drill: Outage) -> None:
    for topic in _topics(_unsent().filter(change__failure__outage=drill)):
        queue.cancel(outcome, kind=Message.Kind.NOTICE, topic=topic, reason="The drill ended first.")


def _unsent() -> QuerySet[Notice]:
    """Select the notices whose message is waiting, or has failed and could still be sent again."""
    return Notice.objects.filter(message__is_canceled=False).exclude(message__state=Message.State.SENT)


def _topics(notices: QuerySet[Notice]) -> set[str]:
    return set(notices.values_list("message__topic", flat=True))
