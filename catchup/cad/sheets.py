"""Builds a sheet: everything that one person needs to enter one call into CAD.

The workbench, the worksheet and every catch-up export show sheets.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import TypedDict
from zoneinfo import ZoneInfo

from cards import formats, involved
from cards.fields import FIELDS
from catchup.cad.calls import Difference, differences, upgrade_call
from catchup.cad.lines import Call, Piece, assignments_of, lines_for, one_line
from catchup.cad.profiles import Profile
from dispatchfallback.core import clock

KINDS = {
    "closed": "Closed",
    "active": "Still active",
    "carried": "Open before the outage",
    "correction": "Correction",
    "skipped": "Nothing to enter",
}
NARRATIVE = "Narrative"
STILL_OPEN = "It is still open: CAD runs it from here, and it is closed there when its units clear."


class Sheet(TypedDict):
    """One entry of the JSON export. Frozen batches store these, so keys may only be added."""

    card: str
    cards: list[str]
    source: str
    kind: str
    received: str
    cad_number: str
    report_number: str
    steps: list[str]
    details: list[list[str]]
    differences: list[Difference]
    flags: list[str]
    pieces: list[Piece]


def kind_of(call: Call, sent: Call | None) -> str:
    """Return the key in `KINDS` that says how to enter the call. `sent` is what CAD already has."""
    return (
        "correction" if sent else "carried" if call["is_in_cad"] else "closed" if call["closed"] else "active"
    )


@clock.for_export()
def sheet_of(call: Call, profile: Profile, zone: ZoneInfo, *, kind: str, sent: Call | None = None) -> Sheet:
    """Return the sheet for a call. For a correction, `sent` is the version that CAD was given before."""
    call, sent = upgrade_call(call), sent and upgrade_call(sent)
    fields, received = call["fields"], datetime.fromisoformat(call["received"])
    lines = lines_for(call, profile, zone, amending=kind != "closed")
    address = "" if kind == "carried" else fields["location"]
    labels = _stamp_labels(call, sent)
    parts = [*_narrative_parts(call, labels), *_lines_of(_withdrawable_facts(call))]
    changes = differences(sent, call, profile) if sent else []
    if sent:
        old_lines, old_parts = (
            lines_for(sent, profile, zone, amending=True),
            list(_narrative_parts(sent, _stamp_labels(sent))),
        )
        lines = [line for line in lines if line not in old_lines]
        address = "" if address == sent["fields"]["location"] else address
        old_facts, new_facts = (Counter(_lines_of(_withdrawable_facts(each))) for each in (sent, call))
        parts = [
            *(each for each in _narrative_parts(call, labels) if each not in old_parts),
            *(new_facts - old_facts).elements(),
        ]
        parts += [f"Withdrawn: {each['was']}" for each in changes if each["what"] == "Note" and each["was"]]
        parts += [
            f"Withdrawn: {each}"
            for each in [*_relabeled_transport_times(sent, labels), *(old_facts - new_facts).elements()]
        ]
    narrative = " / ".join([f"Manual card {call['cards'][0]}{' corrected' if sent else ''}", *parts])
    pieces = [
        *([Piece(label="Address", text=one_line(address), is_command=False)] if address else []),
        *lines,
        *([Piece(label=NARRATIVE, text=one_line(narrative), is_command=False)] if parts or not sent else []),
    ]
    return Sheet(
        card=call["cards"][0],
        cards=call["cards"],
        source=call["source"],
        kind=kind,
        received=clock.iso(received) or "",
        cad_number=fields["cad_number"],
        report_number=fields["report_number"],
        steps=[] if kind == "skipped" else list(_steps(call, profile, kind, bool(changes))),
        details=[[label, text] for label, text in _details(call, profile, kind, labels) if text],
        differences=changes,
        flags=call["flags"],
        pieces=[] if kind == "skipped" else pieces,
    )


def _steps(call: Call, profile: Profile, kind: str, has_changed: bool) -> Iterator[str]:
    fields = {name: profile.translate(name, text) for name, text in call["fields"].items()}
    incident = f"incident {fields['cad_number']}" if fields["cad_number"] else "its incident"
    if kind == "closed":
        yield "Start a new incident: enter and verify the address."
        yield "Enter each line, then the narrative."
    elif kind == "active":
        primary = profile.translate("unit", assignments_of(call, profile)[0]["unit"])
        yield f"Enter it as a normal call{f', and put {primary} on it' if primary else ''}."
        yield "Correct its times with each line, then add the narrative."
    else:
        yield f"CAD has this call already. Make no new one: open {incident}."
        if kind == "carried":
            yield "Amend its times with each line, then add the narrative."
        elif has_changed:
            yield "Change only what differs."
    if kind != "correction":
        for name in dict.fromkeys(
            assignment["unit"] for assignment in call["turns"] if assignment["is_self_assigned"]
        ):
            unit = profile.translate("unit", name) or "A unit"
            yield f"{unit} put itself on the call, so its dispatched time is empty. Do not make one up."
    if fields["report_number"] and kind != "correction":
        yield f"Add report number {fields['report_number']}, which was issued by hand."
    if not call["closed"]:
        yield STILL_OPEN
    elif kind != "closed":
        disposition = f", as {fields['disposition']}" if fields["disposition"] else ""
        yield f"It has closed. If CAD has it open, close it there the normal way{disposition}."


def _time_text(time: str, call: Call) -> str:
    """Return the time, with its date if that is not the date on which the call was received."""
    return clock.text_beside(datetime.fromisoformat(time), datetime.fromisoformat(call["received"]))


def _stamp_labels(*calls: Call | None) -> dict[str, str]:
    return formats.stamp_labels(
        assignment["transport"] for call in calls if call for assignment in call["turns"]
    )


def _transport_times(call: Call, labels: dict[str, str]) -> Iterator[tuple[str, str]]:
    for assignment in call["turns"]:
        for stamp in ("transporting", "at_hospital"):
            if stamp in assignment["times"]:
                time = _time_text(assignment["times"][stamp], call)
                yield labels[stamp], f"{assignment['unit'] or 'Unnamed unit'} at {time}"


def _relabeled_transport_times(sent: Call, labels: dict[str, str]) -> list[str]:
    """Return the “At hospital” lines that CAD was given, if the card now calls them “At destination”."""
    sent_times = _transport_times(sent, _stamp_labels(sent))
    return _lines_of((label, text) for label, text in sent_times if label not in labels.values())


def _withdrawable_facts(call: Call) -> Iterator[tuple[str, str]]:
    """Yield the facts in the narrative that a correction withdraws if they stop being true."""
    for assignment in call["turns"]:
        unit = assignment["unit"] or "Unnamed unit"
        if assignment["is_self_assigned"]:
            yield "Self-assigned", unit
        for at, place in assignment["places"]:
            yield "Change of place", f"{unit}{f' at {_time_text(at, call)}' if at else ''}, {place}"
        if transport := formats.transport_text(assignment["transport"]):
            yield "Transport", f"{unit} {transport}"
    yield from ((involved.label_of(entry), involved.text_of(entry)) for entry in call["involved"])


def _lines_of(pairs: Iterable[tuple[str, str]]) -> list[str]:
    return [f"{label}: {text}" for label, text in pairs]


def _narrative_parts(call: Call, labels: dict[str, str]) -> Iterator[str]:
    """Yield the parts of the call that go into CAD's narrative because no command has a slot for them."""
    if call["cards"][1:]:
        yield f"Same call as {', '.join(call['cards'][1:])}"
    for name, field in FIELDS.items():
        if (text := call["fields"][name]) and field.in_cad_narrative:
            yield text if name == "narrative" else f"{field.label}: {text}"
    yield from (f"{_time_text(at, call)} {text}" for at, text in call["notes"])
    yield from _lines_of(_transport_times(call, labels))


def _details(call: Call, profile: Profile, kind: str, labels: dict[str, str]) -> Iterator[tuple[str, str]]:
    yield from ((label, text) for label, text in call["remarks"])
    yield from (
        (field.label, profile.translate(name, call["fields"][name])) for name, field in FIELDS.items()
    )
    yield from ((f"Note at {_time_text(at, call)}", text) for at, text in call["notes"])
    if kind != "closed":
        yield "Primary unit", profile.translate("unit", assignments_of(call, profile)[0]["unit"])
    yield from _transport_times(call, labels)
    yield from _withdrawable_facts(call)
    stored = {
        call["received"],
        call["closed"],
        *(time for assignment in call["turns"] for time in assignment["times"].values()),
    }
    times = sorted(map(datetime.fromisoformat, filter(None, stored)))
    if repeated := [clock.time_text(time) for time in times if clock.is_repeated(time)]:
        yield "CHECK", f"The clocks went back. In true order: {', '.join(repeated)}"
