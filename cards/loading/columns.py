"""What files call each field of a card."""

from cards.formats import DETAIL_COLUMNS
from cards.vocabulary import ASSIGNMENT_DETAILS, FIELDS, TIMES
from dispatchfallback.core.loading.columns import Heading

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
    "district": "district, beat, sector",
    "cad_number": "",
    "closed": "",
    "origin": "",
    "notes": "notes, note",
    "involved": "",
    "incomplete": "",
    **dict.fromkeys(DETAIL_COLUMNS.values(), ""),
    "self_assigned": "",
}
# Words that say nothing alone (a column "Hospital" holds its name), but do with "time" beside them.
_ONLY_WITH_TIME = {"received": ["call"], "en_route": ["response", "mobile"], "at_hospital": ["hospital"]}
_TIME_FORMS = ("{}", "{} dttm", "{} date time", "{} timestamp", "{} at", "{} time", "time {}", "date time {}")


def _spellings(field: str) -> list[str]:
    names = _NAMES[field].split(", ") if _NAMES[field] else []
    if field in TIMES:
        weak = _ONLY_WITH_TIME.get(field, [])
        names = [form.format(name) for name in names + weak for form in _TIME_FORMS]
        # "Response time" is as often a duration, which would pass for a time just after midnight.
        names = [name for name in names if name not in (*weak, "response time", "time response")]
    return names


_LABELS = {name: field.label for name, field in FIELDS.items()} | TIMES
_LABELS |= {"received": "Received time", "external_id": "The file's call number", "closed": "Card closed"}
_LABELS |= {column: ASSIGNMENT_DETAILS[name].label for name, column in DETAIL_COLUMNS.items()}
_LABELS |= {
    "involved": "People, vehicles and tows",
    "incomplete": "On hold",
    "unit_place": "Unit's place",
    "self_assigned": "Self-assigned",
}
HEADINGS = [
    Heading(field, _LABELS.get(field, field.capitalize()), _spellings(field), required=field == "received")
    for field in _NAMES
]
# In other systems' files these names can mean anything, so they are taken only from our own export.
OURS_ALONE = [field for field, names in _NAMES.items() if not names]
