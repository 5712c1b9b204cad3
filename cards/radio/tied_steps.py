"""What the console can see of a checklist's steps about relays, roll calls and report numbers."""

from datetime import datetime

from django.template.defaultfilters import pluralize

from cards import subjects
from cards.models import Handoff, NextReportNumber, Relay, RollEntry
from outages.checklist import ChecklistBuilder
from outages.models import Failure, Outage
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
    """Return whether every relay location that is listed or in use is staffed."""
    relays, listed = _posted(failure), ChecklistBuilder().values(failure).get("relay_locations", "")
    in_use = {relay.name.casefold() for relay in relays}
    names = [" ".join(name.split()) for name in listed.split(";") if name.strip()]
    empty = [f"No relay is posted at {name}." for name in names if name.casefold() not in in_use]
    is_done = bool(relays) and not empty and all(map(_is_staffed, relays))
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
    """Return whether the roll call is complete, and someone has been sent to find each unit not heard."""
    missing = [entry for entry in _roll(failure) or () if entry.result == RollEntry.Result.NOT_HEARD]
    text = " ".join(
        f"{each} was not heard, and {each.sent or 'nobody'} has been sent to look." for each in missing
    )
    if roll_called(failure).is_done and all(entry.sent for entry in missing):
        return Progress(True, text or "Every unit has been heard in the roll call.")
    return Progress(False, text)


def call_relayed(failure: Failure) -> Progress:
    handoffs = Handoff.objects.filter(relay__outage=failure.outage, relayed__gte=failure.changed)
    first = handoffs.select_related("card").first()
    return Progress(bool(first), f"{first.card} was handed off to {first}." if first else "")


def no_calls(failure: Failure, since: datetime, until: datetime) -> str:
    has_calls = failure.outage.cards.filter(received__lte=until).exclude(closed__lt=since).exists()
    return "" if has_calls else "There were no calls under this level."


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
    "relayed_call": Tie(call_relayed, (subjects.RELAY,), why_not_needed=no_calls),
    "calls": Tie(lambda failure: Progress(False, ""), why_not_needed=no_calls),
    "report_number": Tie(report_number_entered, (), "cards/tie_report_number.html"),
}
