"""The column names that other systems' files use for each field of a card."""

from cards.fields import FIELDS, CardField, Group
from cards.formats import DETAIL_COLUMNS
from cards.statuses import STAMPS_IN_ORDER, TIMES
from cards.vocabulary import ASSIGNMENT_DETAILS
from dispatchfallback.core.loading.columns import Heading


def _names_of(field: CardField) -> str:
    return f"{field.name}, {field.label}" if field.column_names is None else field.column_names


# Each entry lists its most likely name first. If a file has several of the names, the earliest in the list
# wins.
_NAMES = {
    "external_id": "external id, call number, call no, call id, cad number, cad event number, cad id, "
    "event number, event id, incident number, incident no, incident num, incident id, card number, "
    "incident, event, id, number, no, ref, reference",
    "date": "date, call date, received date, date received, incident date, event date, day",
    "received": "received, call received, rcvd, recd, time of call, toc, create, created, reported, "
    "original time queued, queued, rt, date time, timestamp, time",
    **{name: _names_of(field) for name, field in FIELDS.items() if field.group is not Group.RECORD},
    "unit": "unit, unit id, call sign, unit number, unit name, units, apparatus, resource, primary unit",
    **{stamp.name: stamp.column_names for stamp in STAMPS_IN_ORDER},
    **{name: _names_of(field) for name, field in FIELDS.items() if field.group is Group.RECORD},
    "closed": "",
    "origin": "",
    "notes": "notes, note",
    "involved": "",
    "incomplete": "",
    **dict.fromkeys(DETAIL_COLUMNS.values(), ""),
    "self_assigned": "",
}
# These words name a time only when combined with a word such as "time". A column called just "Hospital" holds
# the hospital's name.
_ONLY_WITH_TIME = {"received": ["call"], "en_route": ["response", "mobile"], "at_hospital": ["hospital"]}
_TIME_FORMS = ("{}", "{} dttm", "{} date time", "{} timestamp", "{} at", "{} time", "time {}", "date time {}")


def _spellings(field: str) -> list[str]:
    names = _NAMES[field].split(", ") if _NAMES[field] else []
    if field in TIMES:
        ambiguous = _ONLY_WITH_TIME.get(field, [])
        names = [form.format(name) for name in names + ambiguous for form in _TIME_FORMS]
        # "Response time" is often a duration, which would be misread as a time just after midnight.
        names = [name for name in names if name not in (*ambiguous, "response time", "time response")]
    return names


_LABELS = {name: field.label for name, field in FIELDS.items()} | TIMES
_LABELS |= {"received": "Received time", "external_id": "The file's call number", "closed": "Card closed"}
_LABELS |= {column: ASSIGNMENT_DETAILS[name].label for name, column in DETAIL_COLUMNS.items()}
_LABELS |= {
    "involved": "People, vehicles and tows",
    "incomplete": "On hold",
    "unit_place": "Unit's location",
    "self_assigned": "Self-assigned",
}
HEADINGS = [
    Heading(field, _LABELS.get(field, field.capitalize()), _spellings(field), required=field == "received")
    for field in _NAMES
]
# These column names could mean anything in another system's file, so they are matched automatically only in
# this program's own export.
OWN_EXPORT_ONLY = [field for field, names in _NAMES.items() if not names]
