"""Uploading, validating, editing and turning off procedures."""

import html

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from dispatchfallback.core.actions import Invalid
from outages.procedures import library
from outages.procedures.reading import BadProcedure, read
from tests.outages.work import declare, lines, work_through

FLOOD = """\
id = "flood"
name = "Made-up flood plan"
[conditions]
basement = "Basement pumps"
[details]
upstairs = { label = "Upstairs room", value = "Room 204" }
[questions]
rising = "Is the water rising?"
[levels.watch]
name = "Flood watch"
down = ["basement"]
[levels.watch.steps]
look = "Look in the basement."
move = { text = "Move to {upstairs}.", if = "rising", due_after = "30m" }
[levels.wet]
name = "Flooded"
builds_on = "watch"
drops = ["look"]
restrictions = ["No elevators"]
[levels.wet.notify]
plumber = { who = "Plumber", phone = "555-0199" }
"""


@pytest.fixture
def browser(chief, client):
    client.force_login(chief.user)
    return client


def upload(browser, content):
    return html.unescape(browser.post("/procedures/", {"file": SimpleUploadedFile("p.toml", content)}).text)


def edit(browser, path, **fields):
    return browser.post(path, {"seen": browser.get(path).context["seen"], **fields})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_sixth_procedure_works_with_no_change_to_code(chief, browser, encoding):
    upload(browser, FLOOD.replace("\n", "\r\n").encode(encoding))
    assert "Basement pumps" in browser.get("/command/").text
    assert "Matches: Flood watch" in browser.get("/diagnosis?down=basement").text
    failure = declare(chief, "flood", "watch")
    assert work_through(chief, failure) == {"steps.look", "steps.move"}
    declare(chief, "flood", "wet")
    chief.do("checklist.answer", failure=failure, question="rising", answer="yes")
    assert {key: line.is_settled for key, line in lines(failure).items()} == {
        "notify.plumber": False,
        "steps.move": True,
    }
    assert lines(failure)["steps.move"].text == "Move to Room 204."
    assert "No elevators" in browser.get("/").text
    work_through(chief, failure)
    chief.do("failure.restore", failure=failure)
    assert lines(failure)["restoration_notify.plumber"].phones == ["555-0199"]
    assert browser.get("/procedures/flood.toml").text == FLOOD


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ('name = "Flooded"', "name = Flooded", "line 16"),
        ('builds_on = "watch"', 'builds_on = "wet"', "levels.wet.builds_on: “wet” is not a valid choice"),
        (
            "due_after",
            "due_aftr",
            "levels.watch.steps.move.due_aftr: There is no such key. Did you mean “due_after”?",
        ),
        ('"30m"', '"soon"', "levels.watch.steps.move.due_after: “soon” is not a length of time"),
        ("{upstairs}.", "{upstair}.", "levels.watch.steps.move.text: {upstair} is not a detail"),
        ('if = "rising"', 'if = "falling"', "levels.watch.steps.move.if: “falling” is not a valid choice"),
        ('["basement"]', '"basement"', "levels.watch.down: This must be a list"),
        ('"Look in the basement."', "7", "levels.watch.steps.look: This must be a table"),
        ('name = "Flood watch"', "", "levels.watch.name: This is required"),
        ('id = "flood"', 'id = "My plan"', "id: Use up to 40"),
    ],
)
def test_a_bad_file_is_refused_with_the_location_and_cause_of_the_problem(browser, old, new, problem):
    assert problem in upload(browser, FLOOD.replace(old, new).encode())
    assert "flood" not in library.entries()


def test_corrupting_lines_of_a_shipped_file_never_crashes_the_reader():
    refused = 0
    for source in library.shipped().values():
        rows = source.splitlines()
        for index in range(0, len(rows), 3):
            key = rows[index].partition(" = ")[0]
            for value in ("7", "[7]", "{}"):
                try:
                    read("\n".join([*rows[:index], f"{key} = {value}", *rows[index + 1 :]]))
                except BadProcedure:
                    refused += 1
    assert refused > 300


def test_a_failure_keeps_its_wording_but_gains_details_that_were_blank(chief, browser):
    failure = declare(chief, "radio", "1")
    assert "Room: [eoc room]" in lines(failure)["steps.test_eoc"].text
    edit(browser, "/procedures/radio/", eoc_room="B12", relay_locations="Hilltop; Quay")
    edit(browser, "/procedures/radio/any/steps/?item=relief", text="Order pizza.", owner="commander")
    declare(chief, "radio", "2")
    assert "Room: B12" in lines(failure)["steps.test_eoc"].text
    assert lines(failure)["steps.relief"].text == "Arrange relief for every position."
    chief.do("failure.restore", failure=failure)
    assert lines(declare(chief, "radio", "1"))["steps.relief"].text == "Order pizza."
    assert library.relay_locations() == ["Hilltop", "Quay"]
    assert "# Receivers or transmitters" in browser.get("/procedures/radio.toml").text


def test_items_are_added_and_removed_in_the_browser_and_a_bad_edit_is_refused(chief, browser):
    edit(
        browser, "/procedures/cad/down/scripts/", text="All units, {agency} is on cards.", title="On the air"
    )
    edit(browser, "/procedures/cad/down/notify/?item=records", remove="")
    assert (
        "no placeholder {nope}"
        in edit(browser, "/procedures/cad/down/steps/", text="{nope}", owner="relay").text
    )
    assert (
        "changed this procedure"
        in browser.post("/procedures/cad/down/steps/", {"text": "x", "owner": "relay", "seen": "old"}).text
    )
    texts = [line.text for line in lines(declare(chief, "cad", "down")).values()]
    assert ("All units, Madeup Dispatch is on cards." in texts, "Records" in texts) == (True, False)


def test_saving_any_shipped_item_unchanged_changes_nothing(browser):
    for name in ("cad", "channels", "trunked"):
        before = read(library.shipped()[name])
        for level in before.levels.values():
            for item in map(level.items.get, level.own_keys):
                path = f"/procedures/{name}/{level.id}/{item.listed_in}/?item={item.id}"
                form = browser.get(path).context["form"]
                assert (
                    edit(
                        browser, path, **{each.name: each.value() for each in form if each.value()}
                    ).status_code
                    == 302
                )
        assert library.entries()[name].procedure.levels == before.levels


def test_a_procedure_that_is_off_is_neither_offered_nor_declared(chief, browser):
    browser.post("/procedures/", {"off": "trunked"})
    assert "Failsoft" not in browser.get("/command/").text
    chief.refused(Invalid, "failure.declare", procedure="trunked", level="failsoft")
    browser.post("/procedures/", {"on": "trunked"})
    assert library.entries()["trunked"].is_as_shipped
