"""Two procedures say what to do when CAD is down, and to the user it is one event."""

import pytest

from dispatchfallback.core.actions import COMMAND_LINE, Conflict
from outages import level_choices
from outages.models import Failure
from outages.procedures import library
from tests.outages.work import declare, lines, mark
from tests.support.pages import html_of

BOTH = [("cad", "down"), ("systems", "cad")]


def offered():
    return [
        choice
        for _, choices in level_choices.by_procedure()
        for choice in choices
        if "CAD" in choice.level.name
    ]


@pytest.mark.parametrize("declared_as", BOTH)
def test_either_declaration_gives_one_checklist_with_the_items_of_both(chief, declared_as):
    assert [choice.obstacle for choice in offered()] == [""]
    failure = declare(chief, *declared_as)
    assert {"notify.records", "notify.duty_officer", "scripts.voice", "steps.cards"} <= set(lines(failure))
    assert [choice.obstacle for choice in offered()] == ["This is in effect now."]
    chief.do("cad.back")
    assert [str(each) for each in Failure.objects.all()] == ["CAD down"]
    assert lines(failure)["restoration_scripts.restored"].is_locked


@pytest.mark.parametrize("order", [BOTH, BOTH[::-1]])
def test_a_program_can_still_declare_and_restore_both(chief, order):
    failures = [declare(chief, *declared_as) for declared_as in order]
    chief.refused(Conflict, "failure.declare", procedure="cad", level="down")
    mark(chief, failures[1], "notify.records", "reached")
    for failure in failures:
        chief.do("failure.restore", failure=failure)
    assert Failure.objects.get().history.count() == 2


def test_a_procedure_that_is_turned_off_adds_nothing(chief):
    library.save(library.shipped()["systems"], actor=COMMAND_LINE, enabled=False)
    assert "notify.duty_officer" not in lines(declare(chief, "cad", "down"))


def test_two_failures_that_the_first_release_stored_still_work(chief, client):
    first = Failure.objects.get(pk=declare(chief, "cad", "down"))
    first.joined = []
    first.save()
    source = library.shipped()["systems"].replace('name = "CAD down"', 'name = "CAD lost"')
    second = Failure.objects.create(outage=first.outage, source=source, level_id="cad", started=first.started)
    second.history.create(level_id="cad", at=first.started, username="chief", text="Declared: CAD lost")
    client.force_login(chief.user)
    page = html_of(client.get("/"))
    assert "CAD DOWN" in page
    assert "CAD LOST" not in page
    mark(chief, second.pk, "notify.duty_officer", "reached")
    chief.do("cad.back")
    assert not Failure.objects.filter(restored=None)
    assert lines(second.pk)["restoration_scripts.restored"].is_locked
