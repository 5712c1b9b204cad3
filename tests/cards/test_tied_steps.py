"""Checklist steps that the console can see are checked off by the work itself."""

from dispatchfallback.core.actions import COMMAND_LINE, Conflict
from outages import hooks
from outages.accounting import Result
from outages.models import RoleExemption
from outages.procedures import editing, library
from outages.procedures.definitions import TIES
from tests.outages.test_levels import results
from tests.outages.work import declare, lines, mark

STAFFED = {"holder": "Sgt Example", "callback": "555-0150"}


def test_every_tie_that_a_procedure_can_name_is_registered():
    assert set(hooks.ties) == set(TIES)


def test_posting_a_relay_with_a_callback_number_checks_off_its_step(chief, desk):
    failure = declare(chief, "radio", "1")
    desk.do("relay.post", relay="Hilltop", holder="Sgt Example")
    assert lines(failure)["steps.relay"].is_outstanding
    desk.do("relay.post", relay="Hilltop", callback="555-0150")
    assert lines(failure)["steps.relay"].mark.summary == (
        "Done 15:00:00 (automatic). Sgt Example is the relay at Hilltop, at 555-0150."
    )


def test_a_relay_that_has_stood_down_does_not_count_for_the_next_level(chief):
    failure = declare(chief, "radio", "1")
    chief.do("relay.post", relay="Hilltop", **STAFFED)
    declare(chief, "radio", "2")
    assert lines(failure)["steps.relay"].is_settled
    chief.do("relay.stand_down", relay="Hilltop")
    declare(chief, "radio", "4")
    assert lines(failure)["steps.relay"].is_outstanding


def test_a_step_that_someone_undid_is_not_checked_off_again(chief):
    failure = declare(chief, "radio", "1")
    chief.do("relay.post", relay="Hilltop", **STAFFED)
    mark(chief, failure, "steps.relay", "open")
    chief.do("log.write", text="The relay has not reached the hill yet.")
    assert lines(failure)["steps.relay"].is_outstanding


def test_a_trunked_failure_needs_a_relay_at_every_listed_location(chief):
    source = editing.with_details(library.shipped()["trunked"], {"relay_locations": "Mall; Pier"})
    library.save(source, actor=COMMAND_LINE)
    failure = declare(chief, "trunked", "total")
    for location, is_done in (("Mall", False), ("pier", True)):
        chief.do("relay.post", relay=location, **STAFFED)
        assert lines(failure)["steps.relay"].is_settled == is_done


def test_with_no_listed_locations_one_staffed_relay_is_enough(chief):
    failure = declare(chief, "trunked", "total")
    chief.do("relay.post", relay="Mall", **STAFFED)
    assert lines(failure)["steps.relay"].is_settled


def test_handing_off_calls_is_missed_only_if_there_was_a_call(chief):
    def result_after(*moves):
        with chief.rolled_back():
            failure = declare(chief, "trunked", "total")
            for move in moves:
                move()
            chief.do("failure.restore", failure=failure)
            return results("steps.hand_calls")[0][1]

    assert result_after() == Result.NOT_DUE
    assert result_after(chief.open) == Result.MISSED
    assert result_after(lambda: chief.open(relay="Mall")) == Result.DONE


def test_announcing_cads_return_asks_first_about_open_calls_that_are_not_in_cad(chief):
    failure, card = declare(chief, "cad", "down"), chief.open()
    chief.do("cad.back")
    for key, line in lines(failure).items():
        if line.item.kind == "step":
            mark(chief, failure, key)
    announcement = {"failure": failure, "item": "restoration_scripts.back", "state": "read"}
    [question] = chief.refused(Conflict, "checklist.mark", **announcement, confirmed="").errors["confirmed"]
    assert question.startswith(f"1 open call is not in CAD yet: {card}.")
    chief.do("checklist.mark", **announcement, confirmed=question)


def test_a_roll_call_checks_off_its_step_only_when_every_unit_has_been_called(chief):
    failure = declare(chief, "radio", "1")
    chief.do("checklist.answer", failure=failure, question="eoc_works", answer="yes")
    for unit in ("E1", "E2"):
        chief.do("unit.duty", unit=unit, duty="on")
    chief.do("roll.start")
    chief.do("roll.mark", unit="E1", result="heard")
    assert lines(failure)["steps.roll_call"].is_outstanding
    chief.do("roll.mark", unit="E2", result="not_heard")
    assert lines(failure)["steps.roll_call"].mark.note == "1 of 2 units answered. Not heard: E2."
    assert lines(failure)["steps.find"].is_outstanding
    chief.do("roll.mark", unit="E2", result="not_heard", sent="E1")
    assert lines(failure)["steps.find"].mark.note == "E2 was not heard, and E1 has been sent to look."


def test_entering_the_next_report_number_checks_off_its_step(chief):
    failure = declare(chief, "cad", "down")
    chief.do("report.next", number="26-01234")
    chief.do("checklist.answer", failure=failure, question="planned", answer="no")
    assert lines(failure)["steps.last_number"].is_settled


def test_a_role_that_the_agency_does_not_have_is_skipped_on_the_record(chief):
    RoleExemption.objects.create(role="city electrician", reason="absent")
    skipped = lines(declare(chief, "radio", "4"))["notify.electrician"].mark
    assert skipped.summary == "Skipped 15:00:00 (automatic). The agency does not have this role."


def test_ending_lists_what_is_unfinished_by_failure_and_the_relays_still_posted(chief):
    radio, mdc = declare(chief, "radio", "1"), declare(chief, "systems", "mdc")
    chief.do("relay.post", relay="Hilltop", **STAFFED)
    (
        mark(chief, radio, "notify.commander", "reached"),
        mark(chief, radio, "notify.radio_service", "responding"),
    )
    for failure in (radio, mdc):
        chief.do("failure.restore", failure=failure)
    first, second, relays = chief.refused(Conflict, "outage.end", undone="ask").errors["undone"]
    assert first.split("\n• ")[:3] == [
        "The checklist for Radio level I is not finished.",
        "Nobody has recorded reaching Watch commander or Radio service about the restoration.",
        "This has not been broadcast: “All units, this is Madeup Dispatch. The radio is working again. "
        "Resume normal traffic.”",
    ]
    assert second.startswith("The checklist for MDCs lost is not finished.")
    assert relays == "The relay at Hilltop (Sgt Example) is still posted."
    chief.do("relay.stand_down", relay="Hilltop")
    assert lines(radio)["restoration.release"].is_settled


def test_handing_off_a_diverted_call_does_not_check_off_assigning_it(chief):
    failure = declare(chief, "radio", "5")
    chief.do("relay.post", relay="Hilltop", **STAFFED)
    chief.open(diverted="yes")
    assert lines(failure)["steps.relay_only"].is_outstanding
