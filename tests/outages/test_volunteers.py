"""Amateur radio volunteers are checked in with the department's identifiers, and their work is recorded."""

from datetime import timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dispatchfallback.core import hooks
from dispatchfallback.core.actions import Conflict, Invalid
from outages import queries
from outages.models import Outage, Volunteer, VolunteerShift
from outages.notices.volunteers import ROLE, volunteers_of
from outages.notices.volunteers_identifiers import identifier_key, next_free
from tests.outages.rosters import rows_of
from tests.outages.work import declare, lines
from tests.support.desk import add_list_rows
from tests.support.messages import add_service, send_queued
from tests.support.receivers import MailServer

AUTHORITY = '{"authority": "Lt Example", "consulted": "Capt Sample"}'


@pytest.fixture
def roster(agency):
    add_list_rows(
        "volunteers",
        {"name": "Ray Example", "phone": "555-0181", "call_sign": "N0FAKE", "identifier": "ARES 1"},
        {"name": "Kit Sample", "phone": "555-0182", "identifier": "ARES 2"},
        {"name": "Lou Madeup", "phone": "555-0183"},
    )


def call_out(desk, **fields):
    declare(desk, "trunked", "total", **fields)
    return declare(desk, "channels", "volunteers", answers=AUTHORITY, **fields)


def check_in(desk, name, **fields):
    return desk.do("volunteer.check_in", name=name, **fields)["identifier"]


def record():
    return {member.name: member for member in volunteers_of(Outage.objects.get())}


def test_a_volunteer_gets_the_rosters_identifier_or_the_next_one_that_is_nobodys(chief, roster):
    assert check_in(chief, "ray  example") == "ARES 1"
    assert check_in(chief, "Lou Madeup") == "ARES 3"
    chief.do("volunteer.check_out", name="Lou Madeup")
    assert check_in(chief, "Walk In", call_sign="n0new", phone="555-0199") == "ARES 4"
    assert check_in(chief, "Lou Madeup") == "ARES 3"
    assert list(VolunteerShift.objects.values_list("name", "call_sign", "phone"))[:3] == [
        ("Ray Example", "N0FAKE", "555-0181"),
        ("Lou Madeup", "", "555-0183"),
        ("Walk In", "N0NEW", "555-0199"),
    ]


def test_two_volunteers_never_have_one_identifier_at_the_same_time(chief, roster):
    check_in(chief, "Lou Madeup", identifier="ARES 2", time="-60")
    refusal = chief.refused(Conflict, "volunteer.check_in", name="Ray Example", identifier="ares-02")
    assert "Lou Madeup is on duty as ARES 2. The next free identifier is ARES 3." in str(refusal)
    assert check_in(chief, "Kit Sample") == "ARES 3"
    chief.refused(Conflict, "volunteer.change", name="Kit Sample", identifier="ARES 2")
    chief.do("volunteer.check_out", name="Lou Madeup", time="-10")
    refusal = chief.refused(
        Conflict, "volunteer.check_in", name="Ray Example", identifier="ARES 2", time="-20"
    )
    assert "Lou Madeup was ARES 2 until" in str(refusal)
    assert check_in(chief, "Ray Example", identifier="ARES 2") == "ARES 2"


def test_a_backdated_check_in_is_not_offered_an_identifier_that_was_in_use_then(chief, roster):
    check_in(chief, "Lou Madeup", identifier="ARES 2", time="-60")
    chief.do("volunteer.check_out", name="Lou Madeup", time="-10")
    assert check_in(chief, "Kit Sample", time="-20") == "ARES 3"


@pytest.mark.parametrize(
    ("known", "expected"),
    [
        ([], "Volunteer 1"),
        (["Net control"], "Volunteer 1"),
        (["Ham 01", "Ham 02", "Ham 10", "EOC 3"], "Ham 03"),
        (["1", "2", "4"], "3"),
        (["R-1", "r 2"], "R-3"),
    ],
)
def test_the_next_identifier_follows_the_style_of_the_others(known, expected):
    assert next_free(known) == expected


@given(st.lists(st.text("Aa 0129-é#", max_size=40) | st.text(max_size=40), max_size=20))
def test_the_next_identifier_is_always_free_and_fits(known):
    identifier = next_free(known)
    assert identifier_key(identifier) not in map(identifier_key, known)
    assert len(identifier) <= 40


def test_the_record_has_each_volunteers_replies_identifiers_hours_and_activity(chief, desk, roster):
    chief.do("volunteer.call", name="Kit Sample", state="called", time="-200")
    desk.do("volunteer.call", name="Kit Sample", state="unable", note="Out of town", time="-190")
    check_in(chief, "Ray Example", task="Hospital", time="-180")
    chief.do("volunteer.change", name="Ray Example", identifier="ARES 9", task="EOC", time="-150")
    chief.do("volunteer.check_out", name="Ray Example", note="Meal", time="-120")
    check_in(chief, "Ray Example", time="-30")
    desk.do("volunteer.log", name="Ray Example", text="Passed 4 messages", time="-130")
    chief.do("volunteer.check_out_all")
    ray, kit = record().values()
    assert (ray.call_sign, ray.identifiers) == ("N0FAKE", ["ARES 1", "ARES 9"])
    assert ray.time_on_duty == timedelta(minutes=90)
    assert [(entry.identifier, entry.text, entry.username) for entry in ray.shifts[0].entries.all()] == [
        ("ARES 1", "Checked in. Own call sign: N0FAKE. Assignment: Hospital", chief.user.username),
        ("ARES 9", "Identifier: ARES 9 (was ARES 1). Assignment: EOC (was Hospital).", chief.user.username),
        ("ARES 9", "Passed 4 messages", desk.user.username),
        ("ARES 9", "Checked out. Meal", chief.user.username),
    ]
    assert [(str(reply), reply.note, reply.username) for reply in kit.replies] == [
        ("No answer", "", chief.user.username),
        ("Cannot come", "Out of town", desk.user.username),
    ]
    log = [text for _, text in queries.log_of(Outage.objects.get())]
    assert "Volunteer ARES 9 (Ray Example): Passed 4 messages" in log


def test_activity_that_is_written_up_later_has_the_identifier_of_its_time(chief, roster):
    check_in(chief, "Ray Example", time="-60")
    chief.do("volunteer.change", name="Ray Example", identifier="ARES 9", time="-30")
    chief.do("volunteer.log", name="Ray Example", text="Set up the antenna", time="-45")
    assert [entry.identifier for entry in record()["Ray Example"].entries] == ["ARES 1", "ARES 1", "ARES 9"]


def test_the_record_does_not_change_when_the_roster_does(chief, roster):
    check_in(chief, "Kit Sample")
    chief.do("volunteer.call", name="Lou Madeup", state="unable")
    hooks.lists["volunteers"].model.objects.update(call_sign="N0LATE", phone="555-0000")
    assert [(each.call_sign, each.phones) for each in record().values()] == [
        ("", ["555-0182"]),
        ("", ["555-0183"]),
    ]


def test_a_volunteer_who_has_gone_home_can_be_asked_to_come_again(chief, roster):
    chief.do("volunteer.call", name="Ray Example", state="coming")
    check_in(chief, "Ray Example")
    chief.do("volunteer.check_out", name="Ray Example")
    assert record()["Ray Example"].state == "arrived"
    chief.do("volunteer.call", name="Ray Example", state="coming")
    assert record()["Ray Example"].state == "coming"
    check_in(chief, "Ray Example")
    assert (record()["Ray Example"].state, len(record()["Ray Example"].shifts)) == ("arrived", 2)


def test_what_cannot_be_so_is_refused_with_the_reason(chief, roster):
    assert "has not checked in" in str(chief.refused(Conflict, "volunteer.log", name="Kit Sample", text="x"))
    assert not Outage.objects.exists()
    check_in(chief, "Kit Sample", time="-30")
    assert "already on duty" in str(chief.refused(Conflict, "volunteer.check_in", name="KIT SAMPLE"))
    assert "checked in at" in str(
        chief.refused(Invalid, "volunteer.check_out", name="Kit Sample", time="-40")
    )
    assert "must have" in str(chief.refused(Invalid, "volunteer.change", name="Kit Sample", identifier=""))
    chief.refused(Conflict, "volunteer.call", name="Kit Sample", state="unable")
    chief.do("volunteer.check_out", name="Kit Sample", time="-10")
    assert "already checked out" in str(chief.refused(Conflict, "volunteer.check_out", name="Kit Sample"))
    assert "on duty until" in str(chief.refused(Invalid, "volunteer.check_in", name="Kit Sample", time="-20"))
    assert "No volunteer" in str(chief.refused(Conflict, "volunteer.check_out_all"))


def test_ending_an_outage_first_names_a_volunteer_who_is_still_at_a_post(chief, roster):
    check_in(chief, "Ray Example")
    assert "have not checked out: ARES 1 (Ray Example)" in str(
        chief.refused(Conflict, "outage.end", undone="ask")
    )
    chief.do("volunteer.check_out_all")
    chief.do("outage.end", undone="ask")
    assert "has ended" in str(chief.refused(Conflict, "volunteer.check_in", name="Kit Sample", outage=1))
    chief.do("volunteer.log", name="Ray Example", text="Written up the next day", outage=1)


def test_the_step_checks_itself_off_when_everyone_who_was_coming_has_checked_in(chief, roster, client):
    failure = call_out(chief)
    for name in ("Ray Example", "Kit Sample"):
        chief.do("volunteer.call", name=name, state="coming")
    check_in(chief, "Ray Example")
    assert not lines(failure)["steps.call_signs"].is_settled
    client.force_login(chief.user)
    assert "1 volunteer has checked in. Still on the way: Kit Sample." in client.get("/command/").text
    check_in(chief, "Kit Sample")
    assert lines(failure)["steps.call_signs"].mark.note == "2 volunteers have checked in."


def test_the_commander_page_mentions_volunteers_only_once_they_are_called_out(chief, roster, client):
    client.force_login(chief.user)
    declare(chief, "radio", "4")
    assert 'id="volunteers"' not in client.get("/command/").text
    assert "No call-out is in effect" in client.get("/command/volunteers/").text
    call_out(chief)
    assert 'id="volunteers"' in client.get("/command/").text


def test_the_call_out_reaches_each_member_once_from_either_page_and_so_does_its_end(chief, roster, client):
    Volunteer.objects.filter(name="Ray Example").update(addresses="ray@example.org")
    Volunteer.objects.filter(name="Kit Sample").update(addresses="kit@example.org")
    add_list_rows("contacts", {"name": "Ray Example", "role": ROLE, "email": "ray@example.org"})
    client.force_login(chief.user)
    with MailServer() as mail:
        add_service("email", mail.url)
        mail.modes["kit@example.org"] = "refuse"
        failure = call_out(chief)
        row = {"failure": failure, "item": "notify.members", "again": "no"}
        assert 'data-item="notify.members"' in client.get("/command/volunteers/").text
        answer = chief.do("notice.send", answers='{"radio_room": "Room 12"}', **row)
        assert (answer["queued"], answer["no_address"]) == (2, ["Lou Madeup"])
        send_queued()
        shown = rows_of(client.get("/command/volunteers/").text)
        assert "Sent 15:00" in shown["Ray Example"]
        assert "Not sent." in shown["Kit Sample"]
        assert "Phone only" in shown["Lou Madeup"]
        del mail.modes["kit@example.org"]
        assert chief.do("notice.send", **row)["queued"] == 1
        send_queued()
        assert [each.to for each in mail.received] == [["ray@example.org"], ["kit@example.org"]]
        assert all("Please report to Room 12." in each.body for each in mail.received)
        assert record() == {}, "A message that was sent is not an answer."
        chief.do("failure.restore", failure=failure)
        chief.do("notice.send", failure=failure)
        send_queued()
        assert sorted(each.to for each in mail.received[2:]) == [["kit@example.org"], ["ray@example.org"]]
