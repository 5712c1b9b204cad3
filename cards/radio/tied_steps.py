"""What the console can see of a checklist's steps about relays, roll calls and report numbers."""

from django.template.defaultfilters import pluralize

from cards import subjects
from cards.models import NextReportNumber, Relay, RollEntry
from outages.models import Failure, Outage
from outages.procedures import library
from outages.ties import Progress, Tie


def _posted(failure: Failure) -> list[Relay]:
    return list(failure.outage.relays.filter(stood_down=False))


def _describe(relay: Relay) -> str:
    if not relay.holder:
        return f"Nobody is recorded as the relay at {relay}."
    number = f"at {relay.callback}" if relay.callback else "with no callback number recorded"
    return f"{relay.holder} is the relay at {relay}, {number}."


def _is_staffed(relay: Relay) -> bool:
    return bool(relay.holder and relay.callback)


def relay_posted(failure: Failure) -> Progress:
    relays = _posted(failure)
    return Progress(any(map(_is_staffed, relays)), " ".join(map(_describe, relays)) or "No relay is posted.")


def every_relay_posted(failure: Failure) -> Progress:
    """Return whether every listed relay location is staffed. With none listed, a person must decide."""
    relays, entry = _posted(failure), library.entries().get(failure.procedure.id)
    detail = entry.procedure.details.get("relay_locations") if entry else None
    listed = [" ".join(name.split()) for name in (detail.value if detail else "").split(";") if name.strip()]
    in_use = {relay.name.casefold() for relay in relays}
    empty = [f"No relay is posted at {name}." for name in listed if name.casefold() not in in_use]
    is_done = bool(listed) and not empty and all(map(_is_staffed, relays))
    return Progress(is_done, " ".join([*map(_describe, relays), *empty]) or "No relay is posted.")


def relays_released(failure: Failure) -> Progress:
    if relays := _posted(failure):
        return Progress(False, f"Still posted: {', '.join(map(str, relays))}.")
    if failure.outage.relays.exists():
        return Progress(True, "Every relay has stood down.")
    return Progress(False, "No relay has been recorded.")


def describe_posted_relays(outage: Outage) -> str:
    return " ".join(
        f"The relay at {relay}{f' ({relay.holder})' if relay.holder else ''} is still posted."
        for relay in outage.relays.filter(stood_down=False)
    )


def _roll(failure: Failure) -> list[RollEntry] | None:
    """Return the entries of the latest roll call, unless it was started before this failure."""
    roll_call = failure.outage.roll_calls.last()
    return list(roll_call.entries.all()) if roll_call and roll_call.started >= failure.started else None


def roll_called(failure: Failure) -> Progress:
    entries = _roll(failure)
    if entries is None:
        return Progress(False, "No roll call has been started.")
    heard = sum(entry.result == RollEntry.Result.HEARD for entry in entries)
    left = sum(not entry.result for entry in entries)
    sentences = [f"{heard} of {len(entries)} unit{pluralize(len(entries))} answered."]
    if missing := [str(entry) for entry in entries if entry.result == RollEntry.Result.NOT_HEARD]:
        sentences.append(f"Not heard: {', '.join(missing)}.")
    if left:
        sentences.append(f"{left} {pluralize(left, 'has,have')} not been called yet.")
    return Progress(bool(entries) and not left, " ".join(sentences))


def missing_units(failure: Failure) -> Progress:
    """Name the units that were not heard. The step is ongoing, so a person checks it off."""
    sentences = [
        f"{entry} was not heard, and {entry.sent or 'nobody'} has been sent to look."
        for entry in _roll(failure) or ()
        if entry.result == RollEntry.Result.NOT_HEARD
    ]
    return Progress(False, " ".join(sentences))


def report_number_entered(failure: Failure) -> Progress:
    if NextReportNumber.usable(failure.outage):
        return Progress(True, "CAD's next report number has been entered.")
    return Progress(False, "")


_POST, _ROLL = "cards/tie_post_relay.html", "cards/tie_roll_call.html"
TIES = {
    "relay": Tie(relay_posted, (subjects.RELAY,), _POST),
    "every_relay": Tie(every_relay_posted, (subjects.RELAY,), _POST),
    "relay_released": Tie(relays_released, (subjects.RELAY,), "cards/tie_release_relay.html"),
    "roll_call": Tie(roll_called, (subjects.ROLL_CALL,), _ROLL),
    "search": Tie(missing_units, (subjects.ROLL_CALL,), _ROLL),
    "report_number": Tie(report_number_entered, (), "cards/tie_report_number.html"),
}
