"""Decides which column of a file holds which field."""

import difflib
from collections.abc import Sequence

from cards.formats import CSV_COLUMNS
from cards.vocabulary import TIMES
from dispatchfallback.core.tables import UnreadableFile, column_key

# The likeliest name comes first, and wins where a file has several.
_NAMES = {
    "external_id": "external id, call number, call no, call id, cad number, cad event number, cad id, "
    "event number, event id, incident number, incident no, incident num, incident id, card number, "
    "incident, event, id, number, no, ref, reference",
    "date": "date, call date, received date, date received, incident date, event date, day",
    "received": "received, call received, rcvd, recd, time of call, toc, create, created, reported, "
    "original time queued, queued, rt, date time, timestamp, time",
    "call_type": "call type, incident type, event type, type of call, nature, nature of call, nature code, "
    "problem, final call type, initial call type, initial type description, type",
    "priority": "priority, final priority, call priority, pri, prio, original priority",
    "location": "address, incident address, street address, block address, hundred block location, location, "
    "incident location, place",
    "caller_name": "caller name, caller, reporting party, rp, rp name, complainant",
    "caller_phone": "caller phone, phone, phone number, callback, callback number, telephone, rp phone",
    "narrative": "narrative, what happened, comments, comment, remarks, details, description",
    "unit": "unit, unit id, call sign, unit number, unit name, units, apparatus, resource, primary unit",
    "dispatched": "dispatched, dispatch, assigned, ord, dt",
    "en_route": "en route, responding, mob, enr, et",
    "arrived": "arrived, arrival, arrive, on scene, at scene, in attendance, ia",
    "transporting": "transporting, transport, left scene, leave scene, depart scene, ls",
    "at_hospital": "at hospital, hospital arrival, at destination, ah",
    "cleared": "cleared, clear, available, in service, mav, ct, closed, close",
    "disposition": "disposition, call final disposition, final disposition, call disposition, dispo, "
    "disposition code, outcome, event clearance description",
    "report_number": "report number, report no, case number, case no, cr number, cr, general offense number",
    "closed": "closed",
    "notes": "notes, note",
}
# Words that say nothing alone (a column "Hospital" holds its name), but do with "time" beside them.
_ONLY_WITH_TIME = {"received": ["call"], "en_route": ["response", "mobile"], "at_hospital": ["hospital"]}
_TIME_FORMS = ("{}", "{} dttm", "{} date time", "{} timestamp", "{} at", "{} time", "time {}", "date time {}")


def _spellings(field: str) -> list[str]:
    names = _NAMES[field].split(", ")
    if field in TIMES:
        weak = _ONLY_WITH_TIME.get(field, [])
        names = [form.format(name) for name in names + weak for form in _TIME_FORMS]
        # "Response time" is as often a duration, which would pass for a time just after midnight.
        names = [name for name in names if name not in (*weak, "response time", "time response")]
    return [column_key(name) for name in names]


USUAL_NAMES = {field: _spellings(field) for field in _NAMES}


def parse_map(options: Sequence[str]) -> dict[str, str]:
    """Turn FIELD=COLUMN options into a mapping. An empty column turns that field off."""
    wanted: dict[str, str] = {}
    for option in options:
        name, equals, column = option.partition("=")
        field = next((field for field in USUAL_NAMES if column_key(field) == column_key(name)), None)
        if not equals or field is None:
            fields = ", ".join(USUAL_NAMES)
            raise UnreadableFile(f"--map {option}: write FIELD=COLUMN, where FIELD is one of {fields}.")
        if wanted.setdefault(field, column.strip()) != column.strip():
            raise UnreadableFile(f"--map names two columns for {field}: “{wanted[field]}” and “{column}”.")
    return wanted


def known_names(wanted: dict[str, str]) -> set[str]:
    return {*filter(None, wanted.values()), *(name for names in USUAL_NAMES.values() for name in names)}


def match(header: Sequence[str], wanted: dict[str, str]) -> dict[str, int]:
    """Each field's column index: as asked, and otherwise by its usual names."""
    keys = [column_key(name) for name in header]
    listing = "The file's columns are: " + ", ".join(name[:40] for name in header if name) + "."

    def index_of(key: str, field: str) -> int:
        if keys.count(key) > 1:
            name = header[keys.index(key)]
            raise UnreadableFile(f"Two columns are called “{name}”, and {field} needs one. Rename the other.")
        return keys.index(key)

    columns = {}
    for field, name in wanted.items():
        if name and header.count(name) == 1:
            columns[field] = header.index(name)
        elif name and column_key(name) in keys:
            columns[field] = index_of(column_key(name), field)
        elif name:
            near = difflib.get_close_matches(name, header, n=1)
            advice = f"Did you mean “{near[0]}”? " if near else ""
            raise UnreadableFile(f"--map {field}={name}: there is no such column. {advice}{listing}")
    for field, names in USUAL_NAMES.items():
        free = (key for key in names if key in keys and keys.index(key) not in columns.values())
        if field not in wanted and (key := next(free, None)):
            columns[field] = index_of(key, field)
    # In other systems' files "closed" beside "cleared" can mean anything. In our own export it is the card's.
    if "closed" not in wanted and tuple(header[: len(CSV_COLUMNS)]) != CSV_COLUMNS:
        columns.pop("closed", None)
    if "received" not in columns:
        raise UnreadableFile(
            "The file has no column for the received time, and every card needs one. "
            f"If one of its columns holds it, say so with --map received=COLUMN. {listing}"
        )
    return {field: columns[field] for field in USUAL_NAMES if field in columns}
