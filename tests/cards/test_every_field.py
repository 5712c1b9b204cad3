"""Every field that cards/fields.py declares reaches every output. A new field is tested here by itself."""

import csv
import io
import json
from dataclasses import replace

import pytest
from django.utils.html import escape

from cards import checks, queries, search
from cards.fields import CALL_FIELDS, DETAILS, FIELDS, CardField
from cards.models import Card, Relay
from cards.radio import relay_log
from catchup.actions.profile import save_profile
from catchup.cad import profiles
from catchup.models import Blank
from catchup.paper import blanks
from dispatchfallback.core.actions import COMMAND_LINE, Invalid
from dispatchfallback.core.backups.checks import verify
from tests.catchup.work import commands, entries, export
from tests.support.desk import at, command
from tests.support.pages import html_of
from tests.support.pdf import pages_of

every_field = pytest.mark.parametrize("name", FIELDS)
every_call_field = pytest.mark.parametrize("name", CALL_FIELDS)
# Capital letters, because a call type or a disposition is stored that way.
VALUE = "ZEBRA"


def card_with(desk, name):
    """An open card whose field has VALUE. A call field gets it when the call is taken."""
    if name in CALL_FIELDS:
        return desk.open(at=at("14:00"), **{name: VALUE})
    card = desk.open(at=at("14:00"))
    desk.do("card.edit", card=card, field=name, was="", value=VALUE, at=at("14:01"))
    return card


def text_of(pdf):
    return " ".join(pages_of(pdf))


def page(client, user, path, **options):
    client.force_login(user)
    response = client.get(path, **options)
    assert response.status_code == 200
    return html_of(response)


@every_field
def test_it_is_in_the_json_the_csv_and_the_search(desk, name):
    card = card_with(desk, name)
    desk.open("1 Other St")
    assert json.loads(export("cards", "json"))["cards"][0][name] == VALUE
    assert next(csv.DictReader(io.StringIO(export("cards", "csv").decode("utf-8-sig"))))[name] == VALUE
    assert [str(found) for found in search.matching(Card.objects.all(), VALUE.lower())] == [card]


@every_field
def test_it_can_be_edited_on_the_card_and_the_history_shows_each_value(desk, client, name):
    card = card_with(desk, name)
    desk.do("card.edit", card=card, field=name, was=VALUE, value="YAK")
    html = page(client, desk.user, f"/cards/{card}/", headers={"HX-Request": "true"})
    label = escape(FIELDS[name].label)
    assert f'aria-label="{label}: YAK"' in html
    assert f"{label}: YAK (was {VALUE})" in html


@every_field
def test_an_edit_can_be_undone_and_verify_notices_one_that_bypassed_the_journal(desk, name):
    card, edit = card_with(desk, name), "9f1b6c1e-0000-4000-8000-000000000001"
    desk.do("card.edit", id=edit, card=card, field=name, was=VALUE, value="YAK")
    desk.do("undo", action=edit)
    assert desk.card(card)[name] == VALUE
    assert verify("default").problems == []
    Card.objects.update(**{name: "FORGED"})
    (problem,) = verify("default").problems
    assert name in problem


@every_field
def test_text_beyond_its_limit_is_refused(desk, name):
    with pytest.raises(Invalid, match=str(FIELDS[name].limit)):
        desk.do("card.edit", card=desk.open(), field=name, was="", value="X" * (FIELDS[name].limit + 1))


@every_field
def test_the_loader_reads_it_from_our_own_export_and_from_a_mapped_column(desk, tmp_path, name):
    card = card_with(desk, name)
    ours = tmp_path / "ours.csv"
    ours.write_bytes(export("cards", "csv").replace(card.encode(), b"ELSEWHERE-1"))
    command("load", "cards", ours, "--outage", "new")
    theirs = tmp_path / "theirs.csv"
    theirs.write_text(f"received,their name\n2026-03-01 10:00,{VALUE}\n", encoding="utf-8")
    command("load", "cards", theirs, "--outage", "new", "--map", f"{name}=their name")
    assert [loaded[name] for loaded in desk.cards()] == [VALUE] * 3


@every_field
def test_it_is_on_the_printed_card_and_in_the_catch_up_files(desk, name):
    card_with(desk, name)
    assert f"{FIELDS[name].label} {VALUE}" in " ".join(text_of(export("stack", "pdf")).split())
    assert [FIELDS[name].label, VALUE] in entries()[0]["details"]
    assert f"{FIELDS[name].label}: {VALUE}" in export("catchup", "txt").decode()
    if FIELDS[name].in_cad_narrative:
        assert VALUE in entries()[0]["pieces"][-1]["text"]
        assert VALUE in text_of(export("catchup", "pdf"))


@every_field
def test_a_cad_profile_has_a_slot_for_it(desk, name):
    profile = replace(profiles.COMMANDS, amend=f"XX | {{{name}}}")
    assert list(profiles.problems(profile)) == []
    save_profile(profile, actor=COMMAND_LINE)
    card_with(desk, name)
    assert commands(entries()[0]) == [f"XX, {VALUE}"]


@every_call_field
def test_each_form_for_a_new_call_has_a_box_for_it(chief, client, name):
    for path in ("/", "/relay/", "/offline/board/", "/paper/"):
        assert f'name="{name}"' in page(client, chief.user, path), path


@every_call_field
def test_a_blank_card_has_a_box_for_it_and_the_handwritten_card_keeps_it(chief, agency, name):
    chief.do("blank.print", count=1)
    assert FIELDS[name].label in text_of(blanks.pdf_file(agency, Blank.objects.all()))
    card = chief.do("card.paper", date="2026-03-02", received="1400", **{name: VALUE})["card"]
    assert chief.card(card)[name] == VALUE


@every_call_field
def test_it_reaches_the_relay_the_printed_board_and_the_review(chief, client, agency, name):
    card = card_with(chief, name)
    chief.do("card.hand", card=card, to="Hilltop", at=at("14:02"))
    relay_page = page(client, chief.user, "/relay/")
    assert VALUE in relay_page.partition('data-region="relayed"')[2].partition("</ol>")[0]
    assert f'"{name}":"{VALUE}"' in page(client, chief.user, "/"), "the browser's copy of the card"
    assert VALUE in text_of(relay_log.pdf_file(agency, Relay.objects.get()))
    assert VALUE in text_of(export("board", "pdf"))
    assert VALUE in page(client, chief.user, f"/review/{queries.find(card).outage_id}/board/?at=1430")


@pytest.mark.parametrize("name", [field.name for field in DETAILS if not field.played_in_drills])
def test_a_callers_detail_stays_off_the_wall(desk, client, name):
    card_with(desk, name)
    assert VALUE not in page(client, desk.user, "/wall/")


@pytest.mark.parametrize(
    ("name", "advice"), [("made_up", 'made_up = _text("made_up")'), ("plate", "Choose another name")]
)
def test_a_field_that_is_declared_wrongly_gets_advice(monkeypatch, name, advice):
    assert checks.check_card_fields() == []
    monkeypatch.setitem(FIELDS, name, CardField(name=name, label="Made up", limit=10))
    (error,) = checks.check_card_fields()
    assert advice in error.hint
