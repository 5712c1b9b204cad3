import json

import pytest

from dispatchfallback.core import clock
from dispatchfallback.core.actions import Conflict, Forbidden, Invalid
from outages import queries
from outages.models import Failure, Outage
from outages.procedures.library import shipped
from outages.procedures.reading import read
from tests.outages.work import declare, lines, mark, work_through
from tests.support.desk import Desk, add_list_rows, at, create_user
from tests.support.pages import html_of

LEVELS = [(name, level.id) for name, source in shipped().items() for level in read(source).declarable]
AUTHORITY = json.dumps({"authority": "Lt Example", "consulted": "Capt Sample"})


@pytest.mark.parametrize(("procedure", "level"), LEVELS)
def test_every_level_can_be_declared_and_worked_to_restoration(chief, client, procedure, level):
    client.force_login(chief.user)
    cause = declare(chief, "trunked", "total") if level == "volunteers" else None
    failure = declare(chief, procedure, level, answers=AUTHORITY)
    name = Failure.objects.get(pk=failure).level.name
    assert name.upper() in client.get("/wall/").text
    worked = work_through(chief, failure, "no") | work_through(chief, failure)
    for failure_id in filter(None, (failure, cause)):
        chief.do("failure.restore", failure=failure_id)
    worked |= work_through(chief, failure)
    assert worked >= {
        key for key, item in Failure.objects.get(pk=failure).level.items.items() if item.kind != "position"
    }
    assert (
        f"{Failure.objects.get(pk=failure).level.ended_word.capitalize()}: {name} · nothing owed"
        in html_of(client.get("/command/"))
    )
    chief.do("outage.end")
    assert queries.open_outage() is None


def test_several_failures_can_be_in_effect_at_once_each_with_its_own_history(chief):
    declare(chief, "cad", "down", time="1400")
    radio = declare(chief, "radio", "3", time="1410")
    assert declare(chief, "radio", "4", time="1420") == declare(chief, "radio", "2") == radio
    declare(chief, "systems", "phones_911"), declare(chief, "systems", "mdc")
    assert [str(each) for each in queries.failures_in_effect(1)] == [
        "CAD down",
        "Radio level II",
        "911 phones lost",
        "MDCs lost",
    ]
    assert [each.text for each in Failure.objects.get(pk=radio).history.all()] == [
        "Declared: Radio level III",
        "Raised to Radio level IV",
        "Lowered to Radio level II",
    ]
    chief.refused(Conflict, "failure.declare", procedure="systems", level="mdc")
    chief.refused(Invalid, "failure.declare", procedure="radio", level="any")
    chief.refused(Invalid, "failure.restore", failure=radio, time="1415")
    chief.do("failure.backdate", failure=radio, time="1330")
    assert clock.iso(Outage.objects.get().started) == at("13:30")


def test_steps_carry_over_to_a_new_level_but_a_changed_script_must_be_broadcast_again(chief):
    failure = declare(chief, "radio", "1")
    mark(chief, failure, "steps.relay")
    mark(chief, failure, "scripts.failure", "read")
    declare(chief, "radio", "4")
    checklist = lines(failure)
    assert (checklist["steps.relay"].is_settled, checklist["scripts.failure"].is_settled) == (True, False)
    assert "steps.test_eoc" not in checklist
    assert "Madeup Dispatch. Dispatch cannot transmit or receive" in checklist["scripts.failure"].text


def test_a_skip_needs_a_reason_and_a_mark_can_be_undone(chief, desk):
    failure = declare(chief, "cad", "down")
    desk.refused(Invalid, "checklist.mark", failure=failure, item="steps.screen", state="skipped")
    mark(desk, failure, "steps.screen", "skipped", note="It is dark", time="1455")
    last_mark = lines(failure)["steps.screen"].mark
    assert (last_mark.username, last_mark.note, clock.iso(last_mark.at)) == (
        "dispatcher",
        "It is dark",
        at("14:55"),
    )
    mark(desk, failure, "steps.screen", "open")
    assert lines(failure)["steps.screen"].is_outstanding


def test_restoration_lists_everyone_who_was_notified_at_any_level(chief):
    add_list_rows("contacts", {"name": "Robin", "role": "radio service", "phone": "555-0140"})
    failure = declare(chief, "radio", "1")
    mark(chief, failure, "notify.radio_service", "reached")
    assert lines(failure)["notify.radio_service"].is_outstanding
    declare(chief, "radio", "4")
    mark(chief, failure, "notify.electrician", "responding")
    mark(chief, failure, "notify.signals", "tried")
    chief.do("failure.restore", failure=failure)
    told = {line.text: line.phones for line in lines(failure).values() if line.item.kind == "notify"}
    assert told == {"Radio service": ["Robin: 555-0140"], "City electrician": []}
    assert "restoration.lock" in lines(failure)


def test_timed_steps_alert_after_two_hours_before_the_phone_battery_dies_and_daily(chief):
    def prompt(failure, key):
        return clock.iso(lines(failure)[f"steps.{key}"].alerts_at)

    paging, radio, trunked = (
        declare(chief, *level, time="1400")
        for level in (("systems", "paging"), ("radio", "1"), ("trunked", "total"))
    )
    declare(chief, "radio", "4")
    assert prompt(paging, "transfer") == at("16:00")
    assert (prompt(radio, "battery"), clock.iso(lines(radio)["steps.battery"].due)) == (
        "2026-03-04T07:00:00-08:00",
        "2026-03-04T15:00:00-08:00",
    )
    assert prompt(trunked, "daily_copy") == "2026-03-03T14:00:00-08:00"
    mark(chief, trunked, "steps.daily_copy"), mark(chief, paging, "steps.transfer")
    assert (prompt(trunked, "daily_copy"), prompt(paging, "transfer")) == ("2026-03-03T15:00:00-08:00", None)


def test_volunteers_need_a_major_radio_failure_and_an_authority(chief):
    call_out = {"procedure": "channels", "level": "volunteers"}
    declare(chief, "systems", "building"), declare(chief, "radio", "1")
    assert "Do not call them out just because" in str(
        chief.refused(Conflict, "failure.declare", **call_out, answers=AUTHORITY)
    )
    declare(chief, "radio", "4")
    assert "division commander" in str(chief.refused(Invalid, "failure.declare", **call_out))
    failure = declare(chief, **call_out, answers=AUTHORITY)
    assert "Lt Example" in Failure.objects.get(pk=failure).history.get().text


def test_a_dispatcher_cannot_declare_and_only_a_commander_can_split_the_city(desk):
    desk.refused(Forbidden, "failure.declare", procedure="cad", level="down")
    supervisor = Desk(create_user("supervisor"))
    declare(supervisor, "cad", "down")
    assert "watch commander" in str(
        supervisor.refused(Forbidden, "failure.declare", procedure="channels", level="split")
    )


def test_a_position_is_relieved_and_staff_are_called_back(chief):
    chief.do("post.fill", name="Runner", holder="Sam", time="1400")
    chief.do("post.fill", name="runner", holder="Pat")
    assert [(str(post), clock.iso(post.until)) for post in Outage.objects.get().posts.all()] == [
        ("Runner: Sam", at("15:00")),
        ("Runner: Pat", None),
    ]
    chief.do("staff.call", name="Lee", phone="555-0101", state="called")
    chief.do("staff.call", name="lee", state="arrived")
    assert list(Outage.objects.get().call_backs.values_list("phone", "state")) == [("555-0101", "arrived")]


@pytest.mark.parametrize(("begins", "number"), [("15:30", "R100"), ("22:00", "TEMP-0001")])
def test_a_planned_outage_uses_the_copied_report_number_unless_cad_stayed_up_long_afterward(
    chief, set_clock, begins, number
):
    chief.refused(Invalid, "outage.plan", planned_for="2026-03-01T02:00")
    chief.do("outage.plan", planned_for="2026-03-02T15:30")
    chief.do("report.next", number="R100")
    assert Outage.objects.get().is_awaited
    set_clock(at(begins))
    assert chief.do("report.issue", card=chief.open())["report_number"] == number
    assert clock.iso(Outage.objects.get(is_awaited=False).started) == at(begins)


def test_an_outage_ends_only_when_it_is_over_and_a_late_call_starts_the_next(chief):
    failure, card = declare(chief, "radio", "1"), chief.open()
    assert chief.refused(Conflict, "outage.end").errors["outage"][:2] == [
        "Radio level I has not been restored.",
        "Cards still open: 1.",
    ]
    chief.do("failure.restore", failure=failure)
    chief.close(card)
    assert "not yet in CAD" in str(chief.refused(Conflict, "outage.end"))
    chief.do("entry.excuse_all", reason="Already in CAD")
    chief.do("outage.end")
    assert chief.card(chief.open(outage=1, at=at("14:59")))["outage"] == 2


def test_ending_can_ask_first_about_unfinished_restoration_steps(chief):
    chief.do("failure.declare", procedure="cad", level="down")
    chief.do("cad.back")
    assert "This step has not been checked off: Move CAD's next report number" in str(
        chief.refused(Conflict, "outage.end", undone="ask")
    )
    assert chief.do("outage.end", undone="leave")["seq"]
