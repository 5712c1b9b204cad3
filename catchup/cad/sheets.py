"""All that one person needs to put one call into CAD. The workbench and every format show this."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import TypedDict
from zoneinfo import ZoneInfo

from cards import formats, involved
from cards.fields import FIELDS
from catchup.cad.calls import Difference, differences, up_to_date
from catchup.cad.lines import Call, Piece, lines_for, one_line, turns_of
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
    """An entry of the JSON export, and what a frozen batch stores. Keys are only ever added."""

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
    return (
        "correction" if sent else "carried" if call["is_in_cad"] else "closed" if call["closed"] else "active"
    )


def sheet_of(call: Call, profile: Profile, zone: ZoneInfo, *, kind: str, sent: Call | None = None) -> Sheet:
    """`sent` is what CAD was given before, for a correction."""
    call, sent = up_to_date(call), sent and up_to_date(sent)
    fields, received = call["fields"], datetime.fromisoformat(call["received"])
    lines = lines_for(call, profile, zone, amending=kind != "closed")
    address = "" if kind == "carried" else fields["location"]
    labels = _labels(call, sent)
    story = [*_story(call, labels), *_lines_of(_particulars(call))]
    changes = differences(sent, call, profile) if sent else []
    if sent:
        old_lines, old_story = (
            lines_for(sent, profile, zone, amending=True),
            list(_story(sent, _labels(sent))),
        )
        lines = [line for line in lines if line not in old_lines]
        address = "" if address == sent["fields"]["location"] else address
        told, true = (Counter(_lines_of(_particulars(each))) for each in (sent, call))
        story = [*(each for each in _story(call, labels) if each not in old_story), *(true - told).elements()]
        story += [f"Withdrawn: {each['was']}" for each in changes if each["what"] == "Note" and each["was"]]
        story += [f"Withdrawn: {each}" for each in [*_misnamed(sent, labels), *(told - true).elements()]]
    narrative = " / ".join([f"Manual card {call['cards'][0]}{' corrected' if sent else ''}", *story])
    pieces = [
        *([Piece(label="Address", text=one_line(address), is_command=False)] if address else []),
        *lines,
        *([Piece(label=NARRATIVE, text=one_line(narrative), is_command=False)] if story or not sent else []),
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
        primary = profile.translate("unit", turns_of(call, profile)[0]["unit"])
        yield f"Enter it as a normal call{f', and put {primary} on it' if primary else ''}."
        yield "Correct its times with each line, then add the narrative."
    else:
        yield f"CAD has this call already. Make no new one: open {incident}."
        if kind == "carried":
            yield "Amend its times with each line, then add the narrative."
        elif has_changed:
            yield "Change only what differs."
    if kind != "correction":
        for name in dict.fromkeys(turn["unit"] for turn in call["turns"] if turn["is_self_assigned"]):
            unit = profile.translate("unit", name) or "A unit"
            yield f"{unit} put itself on the call, so its dispatched time is empty. Do not make one up."
    if fields["report_number"] and kind != "correction":
        yield f"Add report number {fields['report_number']}, which was issued by hand."
    if not call["closed"]:
        yield STILL_OPEN
    elif kind != "closed":
        disposition = f", as {fields['disposition']}" if fields["disposition"] else ""
        yield f"It has closed. If CAD has it open, close it there the normal way{disposition}."


def _beside(time: str, call: Call) -> str:
    return clock.text_beside(datetime.fromisoformat(time), datetime.fromisoformat(call["received"]))


def _labels(*calls: Call | None) -> dict[str, str]:
    return formats.stamp_labels(turn["transport"] for call in calls if call for turn in call["turns"])


def _transport_times(call: Call, labels: dict[str, str]) -> Iterator[tuple[str, str]]:
    for turn in call["turns"]:
        for stamp in ("transporting", "at_hospital"):
            if stamp in turn["times"]:
                yield (
                    labels[stamp],
                    f"{turn['unit'] or 'Unnamed unit'} at {_beside(turn['times'][stamp], call)}",
                )


def _misnamed(sent: Call, labels: dict[str, str]) -> list[str]:
    """The lines that told CAD “At hospital”, once the card says more about the transport."""
    told = _transport_times(sent, _labels(sent))
    return _lines_of((label, text) for label, text in told if label not in labels.values())


def _particulars(call: Call) -> Iterator[tuple[str, str]]:
    """What goes into the narrative, and is withdrawn there if it stops being true."""
    for turn in call["turns"]:
        unit = turn["unit"] or "Unnamed unit"
        if turn["is_self_assigned"]:
            yield "Self-assigned", unit
        for at, place in turn["places"]:
            yield "Change of place", f"{unit}{f' at {_beside(at, call)}' if at else ''}, {place}"
        if transport := formats.transport_text(turn["transport"]):
            yield "Transport", f"{unit} {transport}"
    yield from ((involved.label_of(entry), involved.text_of(entry)) for entry in call["involved"])


def _lines_of(pairs: Iterable[tuple[str, str]]) -> list[str]:
    return [f"{label}: {text}" for label, text in pairs]


def _story(call: Call, labels: dict[str, str]) -> Iterator[str]:
    """What no command has a slot for."""
    if call["cards"][1:]:
        yield f"Same call as {', '.join(call['cards'][1:])}"
    for name, field in FIELDS.items():
        if (text := call["fields"][name]) and field.in_cad_narrative:
            yield text if name == "narrative" else f"{field.label}: {text}"
    yield from (f"{_beside(at, call)} {text}" for at, text in call["notes"])
    yield from _lines_of(_transport_times(call, labels))


def _details(call: Call, profile: Profile, kind: str, labels: dict[str, str]) -> Iterator[tuple[str, str]]:
    yield from ((label, text) for label, text in call["remarks"])
    yield from (
        (field.label, profile.translate(name, call["fields"][name])) for name, field in FIELDS.items()
    )
    yield from ((f"Note at {_beside(at, call)}", text) for at, text in call["notes"])
    if kind != "closed":
        yield "Primary unit", profile.translate("unit", turns_of(call, profile)[0]["unit"])
    yield from _transport_times(call, labels)
    yield from _particulars(call)
    stored = {
        call["received"],
        call["closed"],
        *(time for turn in call["turns"] for time in turn["times"].values()),
    }
    times = sorted(map(datetime.fromisoformat, filter(None, stored)))
    if repeated := [clock.time_text(time) for time in times if clock.is_repeated(time)]:
        yield "CHECK", f"The clocks went back. In true order: {', '.join(repeated)}"
