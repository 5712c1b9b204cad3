"""HTML typed into any field is shown as text, and is never treated as markup."""

import re

import pytest
from django import forms

from cards.fields import CALL_FIELDS
from dispatchfallback.core import hooks
from dispatchfallback.core.models import Agency, User
from outages.models import Outage
from tests.core.test_access import GUARDED, POSTED
from tests.support.desk import Desk, add_list_rows
from tests.support.every_action import play_every_action
from tests.support.pdf import pages_of

MARK = "<i x=\"'>"
# The markup is added to each of these fields that an action has, even if the action left the field out.
FREE = f"""
{" ".join(CALL_FIELDS)} text reason note kind discipline crew holder callback name phone position owner remark
report_number cad_number activity place
identifier call_sign task report_to details
"""
# The markup is added to these only where they have a value, so that each still names the same thing.
NAMES = """
unit units sent relay to value was disposition channel desk plate vehicle role company destination
description born vin
"""
# These get no markup, because each must be a time, a number, a key, or a value that came from the server.
FIXED = """
type time card other field procedure level answers item question answer planned_for number flag blank date
received relayed delivered closed first last handed_to scenario confirmed seen words mileage start_mileage
end_mileage leaves keep names member
"""


class MarkupDesk(Desk):
    """Adds markup to every text field of each action that it sends."""

    def send(self, payload):
        kind, fields = payload["type"], hooks.actions[payload["type"]].form.base_fields
        is_text = {name for name, field in fields.items() if isinstance(field, forms.CharField)}
        is_text -= {name for name, field in fields.items() if isinstance(field, forms.UUIDField)}
        unlisted = is_text - set(f"{FREE} {NAMES} {FIXED}".split())
        assert not unlisted, f"Add each new text field of {kind} to FREE, NAMES or FIXED in this file."
        is_text -= {"time.correct": {"value"}, "card.paper": {"units", "unit"}, "card.edit": {"was"}}.get(
            kind, set()
        )
        is_text -= {"report_number"} if kind != "card.paper" else set()
        # Only a person has a name and a phone number.
        is_text -= {"name", "phone"} if payload.get("kind") in ("vehicle", "tow") else set()
        given = [name for name in NAMES.split() if payload.get(name) and payload[name] != "Dispatch"]
        marked = {name: f"{payload.get(name, '')}{MARK}" for name in is_text & {*FREE.split(), *given}}
        if kind == "card.edit":
            marked["was"] = payload["was"] + MARK
        elif kind == "card.carry":
            marked["units"] = f"E4{MARK}, E5{MARK}"
        elif kind == "unit.rename":
            marked["unit"] = payload["unit"]
        elif kind == "signal.lift":
            del marked["reason"]
        return super().send(payload | marked)


@pytest.mark.once
def test_markup_in_every_field_stays_text_on_every_page_feed_and_pdf(chief, client):
    Agency.objects.update(name=f"Madeup{MARK}")
    User.objects.update(name=MARK)
    for name in (
        "units",
        "streets",
        "call-types",
        "dispositions",
        "hazards",
        "contacts",
        "staff",
        "volunteers",
    ):
        texts = [each.name for each in hooks.lists[name].columns if isinstance(each.field, forms.CharField)]
        add_list_rows(name, dict.fromkeys(texts, MARK.upper()))
    add_list_rows("units", {"call_sign": f"E1{MARK}".upper()})
    client.force_login(chief.user)
    shown = []
    for _ in play_every_action(MarkupDesk(chief.user)):
        shown += [
            part.html or "" for feed in hooks.feeds.values() for part in feed.parts(feed.audience(chief.user))
        ]
    outage = Outage.objects.get(ended=None).number
    chief.do("cad.back")
    chief.do("entry.take", desk=MARK)
    pages = [
        *GUARDED.keys() - POSTED,
        *(f"/cards/{card['number']}/" for card in chief.cards()),
        f"/review/{outage}/",
    ]
    pages += [f"/review/{outage}/board/?at=1500", *(f"/lists/{name}/" for name in hooks.lists)]
    answers = [client.get(path, {"q": MARK} if path == "/cards/" else None) for path in pages]
    shown += [answer.text for answer in answers if "html" in answer["Content-Type"]]
    shown.append(client.post("/suggest", {"field": "location", "text": f"Quarry Rd{MARK}"}).json()["hints"])
    hits = [hit for html in set(shown) for hit in re.finditer(r"(?i)<i x=|x=\"'>", html)]
    assert [hit.string[max(0, hit.start() - 60) : hit.end()] for hit in hits] == []
    assert sum("&lt;i x=" in html for html in shown) > 100
    for name in ("stack", "catchup", "board", "radio-log", "binder", "after-action"):
        assert " ".join(pages_of(client.get(f"/exports/{name}.pdf").content)).lower().count(MARK) > 1, name
