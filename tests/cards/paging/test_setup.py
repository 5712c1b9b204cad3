"""Setting addresses and the template."""

import json

import pytest

from cards.fields import FIELDS
from cards.models import PageLayout, RosterUnit
from cards.paging import pagers
from cards.reference import Reference
from catchup.readiness import partner
from dispatchfallback.core import journal
from dispatchfallback.core.actions import Actor, Forbidden
from dispatchfallback.core.lists.kinds import LISTS, Change
from tests.support.desk import add_list_rows, command, create_user
from tests.support.messages import send_queued


def test_addresses_load_from_files_and_survive_a_file_without_them(desk, tmp_path):
    def load(name, text, *flags):
        (tmp_path / "list.csv").write_text(text)
        command("load", name, tmp_path / "list.csv", *flags)

    load("units", "Unit,Station,Pager address\nE1,Station 1,e1@example.org\n")
    load("station-pagers", 'Station,Pager\n01,"pagers:1, e1@example.org"\n')
    load("units", "Unit,Crew\nE1,Lee\n", "--replace")
    assert pagers.of_unit("E1", Reference()) == [("e1@example.org", ""), ("pagers:1", "Station 01")]
    assert RosterUnit.objects.get().district == "Station 1"
    assert LISTS["units"].csv_file().decode().splitlines()[0].endswith("on_duty,station,pager")


def test_a_commander_can_edit_and_rename_a_unit_but_not_change_its_address(desk, client):
    add_list_rows("units", {"call_sign": "E1", "pager": "e1@example.org"})
    client.force_login(create_user("commander"))
    units = LISTS["units"]
    typed = {"call_sign": "E9", "crew": "Lee", "pager": "other@example.org"}
    client.post("/lists/units/?row=e1", typed | {"seen": json.dumps(units.rows()["e1"])})
    row = units.rows()["e9"]
    assert (row["crew"], row["pager"]) == ("Lee", "e1@example.org")
    with pytest.raises(Forbidden, match="administrator role can change the pager address"):
        units.save([Change("e9", row, row | {"pager": ""})], Actor("commander"))
    assert client.post("/lists/station-pagers/", {"name": "1", "pager": "a@example.org"}).status_code == 403


def test_a_template_is_saved_only_when_every_placeholder_can_be_filled(chief, client):
    client.force_login(chief.user)
    page = client.post(
        "/paging/", {"template": "{whereabouts} {caller_name}", "subject": "x"}
    ).content.decode()
    assert "{whereabouts} is not a placeholder" in page
    assert "{caller_name} would always be empty" in page
    assert not PageLayout.objects.exists()
    every_field = " ".join(f"{{{name}}}" for name in FIELDS)
    typed = {"template": every_field, "subject": "x", "includes_callers": "on"}
    page = client.post("/paging/", typed, follow=True).content.decode()
    assert PageLayout.objects.get().template == every_field
    assert all(field.example in page for field in FIELDS.values())


def test_a_test_page_goes_only_to_a_listed_address(chief, mail, client):
    client.force_login(chief.user)
    for address in ("one@example.org", "stranger@example.org"):
        client.post("/paging/", {"test": address})
    send_queued()
    (page,) = mail.received
    assert page.body.startswith("TEST: TEST ONLY, DO NOT RESPOND at")
    assert 'data-message-state="sent"' in client.get("/paging/").content.decode()


def test_a_partners_packet_from_before_paging_is_current_until_a_unit_has_an_address(desk):
    add_list_rows("units", {"call_sign": "E1"})
    released = LISTS["units"].csv_file().decode().replace(",station,pager", "").replace("yes,,", "yes")
    sent = f"units={journal.digest_of(released)[:8]}"
    assert "units" not in partner.changed_since(sent)
    row = LISTS["units"].rows()["e1"]
    LISTS["units"].save([Change("e1", row, row | {"pager": "e1@example.org"})], Actor("command line"))
    assert "units" in partner.changed_since(sent)


@pytest.mark.parametrize("cell", ["555-0140", "Minitor"])
def test_a_units_file_whose_pager_column_has_no_addresses_still_loads(desk, tmp_path, cell):
    file = tmp_path / "units.csv"
    file.write_text(f"unit,Pager\nE9,{cell}\n")
    assert "The column “Pager” was not loaded" in command("load", "units", file)
    assert RosterUnit.objects.get().pager == ""
