"""The action that sends a checklist's notifications, or one of its scripts. It never marks a row."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import timedelta

from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Choice, Text
from dispatchfallback.core.models import Message
from dispatchfallback.core.sending import queue
from outages import subjects
from outages.actions.answers import Answers
from outages.actions.failures import FailureActionForm, failure_of
from outages.actions.marks import take_answers
from outages.actions.work import OutageWork
from outages.checklist import ChecklistBuilder
from outages.lines import Line
from outages.models import Failure, LevelChange, Notice
from outages.notices import number_to_call, rows
from outages.notices.facts import facts_of, requests_of
from outages.notices.number_to_call import Phones
from outages.notices.rows import Recipient, address_key

# A change of level withdraws a message sooner. Until then it stays true, and late is better than never.
EXPIRES_AFTER = timedelta(hours=4)


class SendForm(FailureActionForm):
    item = Text(required=False, max_length=70)
    level = Text(required=False, max_length=40)
    answers = Answers()
    again = Choice("yes", "no", required=False)
    in_drill = Choice("send", required=False)


@dataclass
class _Delivery:
    """One message to one address, which may cover several rows."""

    address: str
    covers: list[tuple[Line, Recipient]] = field(default_factory=list)


def send(work: OutageWork) -> None:
    failure = failure_of(work)
    if work.action.late == "replayed":
        work.write_to_log(
            f"Messages about {failure} were queued before the backup was restored. Whether they went out is "
            "not known, and they have not been sent again."
        )
        return
    change = failure.history.latest("pk")
    if work.data["level"] not in ("", change.level_id):
        raise Conflict(
            {"level": [f"The failure is now at: {change.name}. Check the new list, and send again."]}
        )
    lines = _lines_to_send(work, failure)
    deliveries = _deliveries(lines, again=_is_again(work, lines))
    unreachable = [(line, member) for line in lines for member in line.notice.recipients if not member.usable]
    is_practice = failure.outage.is_drill and not work.data["in_drill"]
    if (
        lines
        and not is_practice
        and not any(line.notice.has_addresses or line.notice.has_messages for line in lines)
    ):
        raise Conflict({"item": [_why_nothing_can_be_sent(lines)]})
    phones = _phones(work, failure)
    if is_practice:
        _practice(work, change, deliveries)
    elif deliveries:
        _enqueue(work, change, deliveries, phones)
    if deliveries:
        _record_unreachable(work, unreachable)
    work.outcome.answer |= {
        "queued": 0 if is_practice else len(deliveries),
        "no_address": list(dict.fromkeys(member.contact.name for _, member in unreachable)),
        "no_contact": [
            line.notice.role for line in lines if not (line.notice.members or line.notice.exemption)
        ],
    }


def _lines_to_send(work: OutageWork, failure: Failure) -> list[Line]:
    builder = ChecklistBuilder()
    lines = builder.lines(failure)
    rows.attach(failure, lines, builder.directory)
    if any(line.notice and line.notice.is_overtaken for line in lines):
        raise Conflict({"failure": ["The same thing has failed again, so do not say that it is restored."]})
    if not work.data["item"]:
        # A program that gives no answers still gets its messages out. They say to stand by for instructions.
        if work.data["answers"] and (blanks := rows.blanks_to_send(lines)):
            take_answers(work, failure, replace(rows.owed(lines)[0], blanks=blanks))
            lines = builder.lines(failure)
            rows.attach(failure, lines, builder.directory)
        return rows.owed(lines)
    line = _named_line(work.data["item"], failure, [line for line in lines if line.notice and line.applies])
    if line.is_locked:
        message = "This script is locked. First do each restoration step, or skip the step with a reason."
        raise Conflict({"item": [message]})
    if line.blanks:
        line = take_answers(work, failure, line)
        rows.attach(failure, [line], builder.directory)
    return [line]


def _phones(work: OutageWork, failure: Failure) -> Phones:
    number = work.data["answers"].get(number_to_call.NAME)
    if number is None:
        return number_to_call.phones_in(failure.outage)
    number = " ".join(number.split())
    if len(number) > number_to_call.MAX_LENGTH:
        raise Invalid({"answers": [f"The number to call can have {number_to_call.MAX_LENGTH} characters."]})
    work.write_to_log(f"Number to call, for messages: {number or 'none'}")
    return number_to_call.remember(work.outcome, failure.outage, number)


def _named_line(name: str, failure: Failure, lines: list[Line]) -> Line:
    found = [line for line in lines if name in (line.item.key, line.item.id)]
    keys = ", ".join(line.item.key for line in found or lines)
    if not found:
        advice = f"Use one of: {keys}." if lines else "It has nothing to send."
        raise Conflict({"item": [f"The checklist for {failure} has no “{name}” to send now. {advice}"]})
    if found[1:]:
        raise Invalid({"item": [f"More than one item is called “{name}”. Use one of: {keys}."]})
    return found[0]


def _is_again(work: OutageWork, lines: list[Line]) -> bool:
    """Whether to send to those who have it already, which naming an item that they all have asks for."""
    if work.data["again"] or not work.data["item"]:
        return bool(work.data["again"] == "yes")
    return all(
        member.was_sent and not member.addresses_to_send()
        for member in lines[0].notice.recipients
        if member.usable
    )


def _deliveries(lines: list[Line], *, again: bool) -> list[_Delivery]:
    deliveries: dict[str, _Delivery] = {}
    for line in lines:
        for member in line.notice.members:
            for address in member.addresses_to_send(again=again):
                deliveries.setdefault(address_key(address), _Delivery(address)).covers.append((line, member))
    return list(deliveries.values())


def _why_nothing_can_be_sent(lines: list[Line]) -> str:
    members = [member for line in lines for member in line.notice.recipients]
    if not members:
        roles = _listed(line.notice.role for line in lines)
        return f"Nothing was sent. No contact has been chosen for: {roles}. See Setup, then Who to notify."
    problems = " ".join(dict.fromkeys(problem for member in members for problem in member.problems))
    names = _listed(member.contact.name for member in members)
    return f"Nothing was sent. {problems or 'Nobody has an address.'} Phone them instead: {names}."


def _enqueue(work: OutageWork, change: LevelChange, deliveries: list[_Delivery], phones: Phones) -> None:
    failure, facts = change.failure, facts_of(change, work.action.actor, phones)
    if deliveries[0].covers[0][0].item.hold:
        # This message is the announcement of the return.
        facts = replace(facts, is_on_cards=False)
    what = _description(change, deliveries)
    _withdraw_replaced(work, deliveries)
    for delivery in deliveries:
        first, member = delivery.covers[0]
        if first.item.kind == "script":
            body = facts.script(first.text, is_correction=first.notice.is_correction)
        else:
            body = facts.notification([each for line, _ in delivery.covers for each in requests_of(line)])
        message = queue.enqueue(
            work.action,
            work.outcome,
            kind=Message.Kind.NOTICE,
            topic=f"{change.pk} {work.action.id}",
            name=member.contact.name,
            address=delivery.address,
            subject=facts.subject,
            body=body,
            outage=failure.outage_id,
            is_drill=failure.outage.is_drill,
            expires_after=EXPIRES_AFTER,
            subjects=[subjects.LOG(failure.outage_id)],
            log_as=what,
        )
        _record(work, delivery.covers, message=message)
    work.write_to_log(f"{what} was queued for {_names(pair for each in deliveries for pair in each.covers)}.")


def _withdraw_replaced(work: OutageWork, deliveries: list[_Delivery]) -> None:
    """Withdraw the earlier messages that these replace, so that no alert offers to send them as well."""
    for delivery in deliveries:
        for line, member in delivery.covers:
            for notice in line.notice.notices:
                if not notice.message or notice.was_sent or notice.message.is_canceled:
                    continue
                key = address_key(notice.message.to)
                is_corrected = notice.contact == member.contact.key and key not in member.latest
                if key == address_key(delivery.address) or is_corrected:
                    queue.cancel(
                        work.outcome,
                        kind=Message.Kind.NOTICE,
                        topic=notice.message.topic,
                        address=notice.message.to,
                        reason="A newer message replaced it.",
                    )


def _practice(work: OutageWork, change: LevelChange, deliveries: list[_Delivery]) -> None:
    covered = {
        (line.item.key, member.contact.key): (line, member)
        for each in deliveries
        for line, member in each.covers
    }
    if covered:
        _record(work, covered.values(), unsent=Notice.Unsent.DRILL)
        names = _names(covered.values())
        work.write_to_log(f"{_description(change, deliveries)} was practiced. Nothing was sent to {names}.")


def _record_unreachable(work: OutageWork, unreachable: list[tuple[Line, Recipient]]) -> None:
    """Name those who get no message, once for each level, so that someone phones them."""
    new = [
        (line, member)
        for line, member in unreachable
        if not line.notice.exemption
        and all(notice.contact != member.contact.key for notice in line.notice.notices)
    ]
    if new:
        _record(work, new, unsent=Notice.Unsent.NO_ADDRESS)
        work.write_to_log(f"No message can be sent to {_names(new)}. Phone them.")


def _record(
    work: OutageWork,
    covered: Iterable[tuple[Line, Recipient]],
    *,
    message: Message | None = None,
    unsent: str = "",
) -> None:
    Notice.objects.bulk_create(
        Notice(
            change=line.change,
            item=line.item.key,
            role=line.notice.role,
            wording=line.text,
            contact=member.contact.key,
            name=member.contact.name,
            message=message,
            unsent=unsent,
            at=work.action.now,
            username=work.action.actor.username,
        )
        for line, member in covered
    )


def _description(change: LevelChange, deliveries: list[_Delivery]) -> str:
    line = deliveries[0].covers[0][0]
    about = change.level.name if change.level_id else f"the end of {change.level.name}"
    return f"The {f'script “{line.title}” for' if line.item.kind == 'script' else 'notification of'} {about}"


def _names(covered: Iterable[tuple[Line, Recipient]]) -> str:
    """Return the members by role, as "Pat (Chief); Lee, Sam (Records)"."""
    roles: dict[str, list[str]] = {}
    for line, member in covered:
        roles.setdefault(line.notice.role, []).append(member.contact.name)
    return "; ".join(f"{_listed(names)} ({role})" for role, names in roles.items())


def _listed(names: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(names))
