"""The catch-up batch as text: CAD commands, with everything else on lines that start with #."""

from collections.abc import Iterator

from cards import flags, queries, relations
from cards.models import Card
from cards.reference import Reference
from cards.vocabulary import FIELDS, STAMPS
from catchup.cad_lines import UnitTimes, lines_for, one_line
from dispatchfallback.core import clock
from dispatchfallback.core.models import Agency
from outages.models import Outage

GUIDE = """\
Closed card: enter and verify the address, then type its lines.
  CU, UNIT, RT, DT, ET, AT, CT, DISPOSITION   for the primary unit
  CH, UNIT, DT, ET, AT, CT                    for each other unit
Open card: enter it as a normal call, close it when its units clear, then correct the times.
  MR, RT, DT, ET, AT, CT                      for the primary unit, and CH for the others
Already open in CAD: make no new incident. Correct its times with MR and CH.
RT received, DT dispatched, ET en route, AT arrived, CT cleared. An empty slot was not recorded."""


def text_file(agency: Agency, outage: Outage | None) -> bytes:
    reference = Reference()
    entries = ["\n".join(_entry(card, agency, reference)) for card in queries.stack(outage)]
    heading = [
        *(["DEMONSTRATION: made-up data. Do not enter it into a real CAD."] if agency.is_demo else []),
        *(
            ["DRILL: not real calls. Do not enter them into a real CAD."]
            if outage and outage.is_drill
            else []
        ),
        f"Catch-up batch: {one_line(agency.name)}, {str(outage or 'no outage').lower()}",
        f"Cards, in received order: {len(entries)}. Times are {agency.timezone}.",
        *GUIDE.splitlines(),
    ]
    return ("\n\n".join(["\n".join(f"# {line}" for line in heading), *entries]) + "\n").encode()


def _entry(card: Card, agency: Agency, reference: Reference) -> Iterator[str]:
    state = "closed" if card.closed else "STILL OPEN"
    source = f" (loaded as {one_line(card.external_id)})" if card.external_id else ""
    yield f"# {card.number}{source}, received {clock.full_text(card.received)}, {state}"
    for label, text in _details(card, reference):
        for index, line in enumerate(text.splitlines()):
            yield f"#   {one_line(line)}" if index else f"# {label}: {one_line(line)}"
    yield from lines_for(
        received=card.received,
        closed=card.closed,
        disposition=card.disposition,
        units=[UnitTimes(u.call_sign, u.dispatched, u.en_route, u.arrived, u.cleared) for u in card.units],
        zone=agency.zone,
        in_cad=card.origin == Card.Origin.CAD,
    )


def _details(card: Card, reference: Reference) -> Iterator[tuple[str, str]]:
    """What is typed into CAD by hand, because no command has a slot for it."""
    in_cad = card.origin == Card.Origin.CAD
    yield from relations.described(card)
    for name, field in FIELDS.items():
        if name != "disposition" or in_cad or not card.closed:
            yield field.label, getattr(card, name)
    for note in card.notes.all():
        if not note.struck:
            yield f"Note at {clock.text_beside(note.at, card.received)}", note.text
    units = card.units
    if units and (in_cad or not card.closed):
        yield "Primary unit", str(units[0])
    for unit in units:
        for stamp in ("transporting", "at_hospital"):
            if time := unit.times[stamp]:
                yield STAMPS[stamp], f"{unit} at {clock.text_beside(time, card.received)}"
    times = {card.received, card.closed, *(time for unit in units for time in unit.times.values())}
    if repeated := sorted(time for time in times if time and clock.is_repeated(time)):
        yield "CHECK", "The clocks went back. In true order: " + ", ".join(map(clock.time_text, repeated))
    for flag in flags.flags_of(card, reference):
        yield "CHECK", flag.text
