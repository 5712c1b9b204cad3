"""Actions that send the callback message to staff, and record what each person answered."""

from dataclasses import asdict, replace
from datetime import datetime, timedelta

from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Choice, Envelope, Text
from dispatchfallback.core.changes import Change
from dispatchfallback.core.models import Agency, Message
from dispatchfallback.core.sending import queue
from dispatchfallback.core.sending.services import Services
from outages import subjects
from outages.actions.work import OutageWork, TimedForm
from outages.models import CallBack, Outage
from outages.notices import callback, number_to_call
from outages.notices.callback import Employee, Wording
from outages.notices.people import Line, State, key_of, result_text, usable_addresses, why_unreachable

# After this long, the need for staff may have passed, so a person must choose to send the message again.
EXPIRES_AFTER = timedelta(hours=1)
MAX_NAMED = 5
# What the log says about a message, by how late its action is.
_LOGGED_RESULTS = {
    "": "It is queued.",
    "held": "It was entered while the server could not be reached, and has not been sent.",
    "replayed": "It was queued before the backup was restored. Whether it went out is not known.",
}


class CallBackForm(TimedForm):
    name = Text(max_length=100, error_messages={"required": "Enter the name of the person you called."})
    phone = Text(required=False, max_length=100)
    state = Choice(*State.values)
    note = Line(required=False, max_length=200)


def record_callback(work: OutageWork) -> None:
    """Record the result of calling someone in. Another call to the same name updates the same record."""
    outage, name, at = work.outage(), work.data["name"], work.when().instant
    matches = (each for each in callback.everyone(outage) if key_of(each.name) == key_of(name))
    person = next(matches, None) or Employee(name=name)
    record = _record_of(outage, person, at)
    record.phone = work.data["phone"] or record.phone
    record.state, record.note, record.at = work.data["state"], work.data["note"], at
    record.save()
    if record.state != person.state and record.state not in (State.OPEN, State.CALLED):
        _cancel_unsent(work, outage, person, "They answered before it was sent.")
    if record.state != State.OPEN:
        queue.clear_alerts(work.outcome, Message.objects.filter(pk__in=[each.pk for each in person.messages]))
    work.outcome.subjects.add(subjects.CALLED_BACK(person.token))
    work.write_to_log(f"Staff callback, {record}: {result_text(record.state, record.note)}")


class SendForm(Envelope):
    names = Text(required=False, max_length=50_000)
    report_to = Line(required=False, max_length=200)
    phone = Line(required=False, max_length=100)
    details = Line(required=False, max_length=500)
    again = Choice("yes", required=False)
    in_drill = Choice("send", required=False)


def send(work: OutageWork) -> None:
    """Send the callback message to the people in `names`, or else to everyone who is still owed it.

    This changes nobody's result, because a message that was sent may not have been read.
    """
    outage, known = work.outage(), Services()
    if outage.ended:
        raise Conflict({"outage": [f"{outage} has ended, so no callback message was sent."]})
    phones = number_to_call.phones_in(outage)
    if "phone" in work.action.sent:
        phones = number_to_call.remember(work.outcome, outage, work.data["phone"])
    dangers = callback.dangers_in(outage)
    wording = replace(_wording(work, outage, dangers), phone=phones.number)
    body = wording.body(
        Agency.current().name, are_phones_down=phones.are_down, news=callback.news_of(dangers)
    )
    chosen = _chosen(work, callback.everyone(outage), body)
    recipients = [person for person in chosen if usable_addresses(person, known)]
    work.outcome.changes.append(Change(what=callback.WORDING, was=None, value=asdict(wording)))
    if dangers:
        work.outcome.changes.append(Change(what=callback.DANGERS, was=None, value=dangers))
    work.outcome.subjects.add(subjects.CALLED_BACK())
    work.outcome.answer |= {
        "messages": 0,
        "no_address": [each.name for each in chosen if each not in recipients],
    }
    if outage.is_drill and not work.data["in_drill"]:
        work.outcome.answer["practice"] = True
        work.write_to_log(f"Staff callback message practiced for {_names(chosen)}. Nothing was sent.")
        return
    if not recipients:
        raise Conflict({"names": [f"No message can be sent. {why_unreachable(chosen, known)}"]})
    for person in recipients:
        _send_to(work, outage, person, usable_addresses(person, known), body)
    to_phone = [person for person in chosen if person not in recipients]
    work.write_to_log(
        f"Staff callback message for {_names(recipients)}, to report to {wording.report_to}. "
        + _LOGGED_RESULTS[work.action.late]
        + (f" No message can reach {_names(to_phone)}. Phone them." if to_phone else "")
    )


def _names(people: list[Employee]) -> str:
    """Name a few people for the log, or count many. Each one's message is on the roster and in the report."""
    # A roster may write a name as "Sample, Sam", so a comma would not separate them.
    return "; ".join(map(str, people)) if len(people) <= MAX_NAMED else f"{len(people)} people"


def _wording(work: OutageWork, outage: Outage, dangers: list[str]) -> Wording:
    """Return the wording that was last used in the outage, with the parts that the action gives."""
    last = callback.last_sending(outage)
    given = {name: work.data[name] for name in callback.WORDING_FIELDS if name in work.action.sent}
    wording = replace(callback.standing_wording(last, dangers), **given)
    # A page that was drawn before the evacuation still carries the usual place.
    is_evacuated = wording.report_to == callback.CENTER and callback.EVACUATIONS.keys() & dangers
    if not wording.report_to or is_evacuated:
        advice = f"Enter {'another place ' if is_evacuated else ''}where staff should report."
        raise Invalid({"report_to": [f"{callback.news_of(dangers)} {advice}".strip()]})
    return wording


def _chosen(work: OutageWork, people: list[Employee], body: str) -> list[Employee]:
    if "names" in work.action.sent:
        return _named(work.data["names"], people)
    if not people:
        raise Conflict(
            {"names": ["The staff roster is empty. Add people under Setup, then Staff for callback."]}
        )
    waiting = [person for person in people if not person.has_answered]
    if not waiting:
        raise Conflict({"names": ["Everyone has answered. To send them a message, choose them by name."]})
    if work.data["again"]:
        return waiting
    owed = [person for person in waiting if callback.is_owed(person, body)]
    if len(owed) < len(waiting) and not any(person.addresses for person in owed):
        raise Conflict({"again": ["This message is already sent or queued for everyone who has an address."]})
    return owed


def _named(text: str, people: list[Employee]) -> list[Employee]:
    names = {key_of(name): name.strip() for name in text.split("\n") if name.strip()}
    if not names:
        raise Invalid({"names": ["Choose at least one person."]})
    known = {key_of(person.name) for person in people}
    if unknown := [name[:100] for key, name in names.items() if key not in known]:
        raise Invalid({"names": [f"These people are not on the staff roster: {'; '.join(unknown[:10])}."]})
    return [person for person in people if key_of(person.name) in names]


def _send_to(work: OutageWork, outage: Outage, person: Employee, to: list[str], body: str) -> None:
    if person.record is None:
        _record_of(outage, person, work.action.at).save()
    if not work.action.late:
        # An earlier message that is still waiting would be a duplicate, or could name the wrong place.
        _cancel_unsent(work, outage, person, "A newer message replaced it.")
    work.outcome.subjects.add(subjects.CALLED_BACK(person.token))
    for address in to:
        message = queue.enqueue(
            work.action,
            work.outcome,
            kind=Message.Kind.CALLBACK,
            topic=callback.topic_of(outage, person),
            name=person.name,
            address=address,
            subject=callback.SUBJECT,
            body=body,
            outage=outage.number,
            is_drill=outage.is_drill,
            expires_after=EXPIRES_AFTER,
            subjects=[subjects.CALLED_BACK(person.token)],
        )
        work.outcome.answer["messages"] += message is not None


def _record_of(outage: Outage, person: Employee, at: datetime) -> CallBack:
    """Return the person's stored record, or an unsaved one with their details from the roster."""
    phone = next(iter(person.phones), "")
    return person.record or CallBack(
        outage=outage, name=person.name, job=person.job, phone=phone, state=State.OPEN, at=at
    )


def _cancel_unsent(work: OutageWork, outage: Outage, person: Employee, reason: str) -> None:
    if person.messages:
        topic = callback.topic_of(outage, person)
        queue.cancel(work.outcome, kind=Message.Kind.CALLBACK, topic=topic, reason=reason)
