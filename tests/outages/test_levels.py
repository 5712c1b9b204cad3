"""What is owed again when a failure's level changes, and which level a mark counts for."""

import json
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection

from dispatchfallback.core import clock
from dispatchfallback.core.actions import COMMAND_LINE, Invalid
from outages import accounting, queries
from outages.accounting import Result
from outages.models import Answer, Mark, Outage
from outages.procedures import library
from tests.outages.work import declare, lines, mark
from tests.stored import VERSIONS
from tests.support.desk import at
from tests.support.pages import html_of


def results(key):
    """Return an item's result under each level that called for it."""
    periods = accounting.periods_of(Outage.objects.get())
    return [(period.name, row.result) for period in periods for row in period.rows if row.item.key == key]


def log():
    return [text for _, text in queries.log_of(Outage.objects.get())]


def test_a_notification_is_owed_again_at_each_level(chief, client):
    failure = declare(chief, "radio", "1")
    mark(chief, failure, "notify.commander", "reached")
    declare(chief, "radio", "5")
    assert lines(failure)["notify.commander"].is_outstanding
    client.force_login(chief.user)
    assert "Owed again at this level. At Radio level I: Reached 15:00:00" in html_of(client.get("/command/"))
    declare(chief, "radio", "1")
    assert lines(failure)["notify.commander"].is_outstanding
    assert results("notify.commander") == [
        ("Radio level I", Result.DONE),
        ("Radio level V", Result.MISSED),
        ("Radio level I", Result.OWED),
    ]


def test_a_failsoft_broadcast_and_decision_do_not_count_for_a_total_failure(chief):
    failure = declare(chief, "trunked", "failsoft")
    mark(chief, failure, "scripts.failure", "read"), mark(chief, failure, "steps.method")
    declare(chief, "trunked", "total")
    chief.do("failure.restore", failure=failure)
    for key in ("scripts.failure", "steps.method"):
        assert results(key) == [("Failsoft", Result.DONE), ("Total radio failure", Result.MISSED)]


def test_a_broadcast_is_owed_again_even_if_its_words_are_the_same(chief):
    failure = declare(chief, "radio", "4")
    mark(chief, failure, "scripts.failure", "read")
    declare(chief, "radio", "5")
    assert lines(failure)["scripts.failure"].is_outstanding


def test_a_physical_step_carries_over_but_skipping_one_does_not(chief):
    failure = declare(chief, "radio", "1")
    mark(chief, failure, "steps.relay"), mark(chief, failure, "steps.relief", "skipped", note="It is short")
    declare(chief, "radio", "5")
    chief.do("failure.restore", failure=failure)
    assert results("steps.relay") == [("Radio level I", Result.DONE), ("Radio level V", Result.CARRIED_OVER)]
    assert results("steps.relief") == [("Radio level I", Result.SKIPPED), ("Radio level V", Result.MISSED)]
    assert results("steps.find") == [
        ("Radio level I", Result.CARRIED_FORWARD),
        ("Radio level V", Result.MISSED),
    ]


def test_a_step_that_is_undone_at_a_later_level_is_not_reported_as_done(chief):
    failure = declare(chief, "radio", "1")
    mark(chief, failure, "steps.relay")
    declare(chief, "radio", "2")
    mark(chief, failure, "steps.relay", "open")
    assert results("steps.relay") == [
        ("Radio level I", Result.CARRIED_FORWARD),
        ("Radio level II", Result.OWED),
    ]


def test_a_question_is_asked_again_unless_it_is_asked_once(chief):
    def answers_after_a_raise():
        with chief.rolled_back():
            failure = declare(chief, "radio", "1")
            chief.do("checklist.answer", failure=failure, question="eoc_works", answer="yes")
            declare(chief, "radio", "2")
            return "steps.eoc_air" in lines(failure)

    assert not answers_after_a_raise()
    question = '"Does the EOC radio work?"'
    source = library.shipped()["radio"].replace(question, f"{{ text = {question}, once = true }}")
    library.save(source, actor=COMMAND_LINE)
    assert answers_after_a_raise()


@pytest.mark.parametrize("sent", [{"level": "1"}, {"time": "1431"}, {"at": at("14:31")}])
def test_a_mark_that_was_made_before_a_raise_counts_for_the_earlier_level(chief, sent):
    failure = declare(chief, "radio", "1", time="1430")
    declare(chief, "radio", "5", time="1440")
    assert mark(chief, failure, "notify.commander", "reached", **sent)["level"] == "1"
    assert lines(failure)["notify.commander"].is_outstanding
    assert log()[-1] == "Reached: Watch commander (under Radio level I)"


def test_a_level_that_the_failure_never_had_is_refused(chief):
    failure = declare(chief, "radio", "1")
    refusal = chief.refused(
        Invalid, "checklist.mark", failure=failure, item="steps.relay", state="done", level="5"
    )
    assert "never been at level 5" in str(refusal)


def test_the_blank_in_a_script_is_asked_for(chief):
    failure = declare(chief, "systems", "paging")
    broadcast = {"failure": failure, "item": "scripts.message", "state": "read"}
    assert "What is needed immediately?" in str(chief.refused(Invalid, "checklist.mark", **broadcast))
    chief.do("checklist.mark", **broadcast, answers=json.dumps({"needs": "two portables"}))
    assert lines(failure)["scripts.message"].mark.wording.endswith("Immediate needs: two portables.")
    assert "[" not in " ".join(log())


def test_a_blank_local_detail_is_asked_for_once_and_is_never_passed_off_as_spoken(chief):
    failure = declare(chief, "trunked", "failsoft")
    broadcast = {"failure": failure, "item": "scripts.failure", "state": "read"}
    chief.refused(Invalid, "checklist.mark", **broadcast, answers=json.dumps({"fallback_channels": " "}))
    with chief.rolled_back():
        chief.do("checklist.mark", **broadcast)
        assert log()[-1].endswith("The words that were said in place of the brackets were not recorded.")
    chief.do("checklist.mark", **broadcast, answers=json.dumps({"fallback_channels": "8TAC91"}))
    declare(chief, "trunked", "total")
    assert list(lines(failure)["scripts.failure"].blanks) == ["relay_locations"]


def test_the_blank_in_a_step_can_be_filled_in_for_this_failure(chief):
    failure = declare(chief, "systems", "room")
    chief.do("checklist.answer", failure=failure, question="relocate_to", answer="Station 4")
    mark(chief, failure, "steps.relocate")
    assert log()[-2:] == ["Backup dispatch location: Station 4", "Done: Relocate to Station 4."]


def test_the_banner_times_the_present_level(chief, client):
    declare(chief, "radio", "1", time="1400")
    declare(chief, "radio", "5", time="1450")
    client.force_login(chief.user)
    assert f'data-since="{at("14:50")}"' in html_of(client.get("/"))


def test_a_procedure_saved_by_the_first_release_gains_the_newer_keys(chief):
    library.save((VERSIONS[0] / "procedure.toml").read_text(encoding="utf-8"), actor=COMMAND_LINE)
    items = library.enabled()["radio"].levels["5d"].items
    assert items["steps.emergency_plan"].decision
    assert (items["steps.relay"].tied_to, items["steps.relay"].checks_itself) == ("relay", False)


def test_stored_marks_and_answers_get_their_level_from_the_journal(chief):
    failure = declare(chief, "radio", "1", time="1400")
    mark(chief, failure, "notify.commander", "reached")
    chief.do("checklist.answer", failure=failure, question="eoc_works", answer="No")
    # This raise is backdated to before those marks, so their times alone would give the wrong level.
    declare(chief, "radio", "3", time="1430")
    mark(chief, failure, "scripts.failure", "read")
    answers = json.dumps({"authority": "Lt Example", "consulted": "Capt Madeup"})
    declare(chief, "channels", "volunteers", answers=answers)
    chief.do("failure.restore", failure=failure)
    mark(chief, failure, "restoration_notify.commander", "reached")

    def stored():
        marks = Mark.objects.values_list("item", "change", "position", "entered", "action_id")
        return list(marks), sorted(Answer.objects.values_list("change", "question", "text", "action_id"))

    expected = stored()
    Mark.objects.update(change=None, position="", entered=None, action_id=None)
    Answer.objects.all().delete()
    migration = import_module("outages.migrations.0007_level_of_stored_marks").Migration
    migration.operations[0].code(apps, SimpleNamespace(connection=connection))
    assert stored() == expected
    assert clock.iso(expected[0][0][3]) == at("15:00")
