from dataclasses import asdict, replace

import pytest

from catchup.actions.profile import save_profile
from catchup.cad.profiles import COMMANDS, FORM, SEPARATORS, SHIPPED, problems
from catchup.models import StoredProfile
from dispatchfallback.core.actions import COMMAND_LINE
from tests.catchup.work import commands, entries, export, finished
from tests.support.desk import at


def use_profile(profile=COMMANDS, **settings):
    save_profile(replace(profile, **settings), actor=COMMAND_LINE)


def test_each_default_can_be_changed(desk):
    card = desk.open(at=at("14:00"))
    desk.dispatch(card, "E1", at=at("14:01"))
    desk.dispatch(card, "E2", at=at("14:02"))
    desk.stamp(card, "E2", "arrived", at=at("14:05"))
    desk.stamp(card, "E2", "cleared", at=at("14:10"))
    desk.close(card, "Report taken", at=at("14:30"))
    use_profile(
        separator=";",
        empty="-",
        received_format="DD/MM/YYYY hh:mm",
        same_day_format="hh:mm",
        primary="arrived",
        cleared="card",
        translations="disposition: report TAKEN = RPT\nunit: E2 = ENG2",
    )
    assert commands(entries()[0]) == [
        "CU;ENG2;02/03/2026 14:00;14:02;-;14:05;14:30;RPT",
        "CH;E1;14:01;-;-;14:30",
    ]


def test_the_form_profile_gives_boxes_and_no_commands(desk):
    finished(desk)
    use_profile(FORM)
    assert {"label": "E1 arrived", "text": "2026-03-02 13:00:50", "is_command": False} in entries()[0][
        "pieces"
    ]
    assert all(line.startswith("#") for line in export("catchup", "txt").decode().splitlines() if line)


@pytest.mark.parametrize("separator", SEPARATORS)
def test_no_text_adds_a_slot_with_any_separator(desk, separator):
    card = desk.open()
    desk.close(card, f"a{''.join(SEPARATORS)}\uff0c\uff1b\nb")
    use_profile(separator=separator, empty="_")
    (line,) = commands(entries()[0])
    assert len(line.split(separator.strip() or " ")) == 8


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"closed": "CU | {unit}"}, "current hour"),
        ({"backing": "CH | {unti}"}, "no slot {unti}"),
        ({"backing": "{unit} | CH"}, "a command word"),
        ({"same_day_format": "HHMMSS"}, "hh and mm"),
        ({"separator": "/", "received_format": "MM/DD hhmm"}, "two slots"),
        ({"separator": " "}, "needs a mark"),
        ({"translations": "RPT"}, "Line 1"),
    ],
)
def test_a_problem_in_a_profile_is_described(settings, cause):
    assert cause in " ".join(text for _, text in problems(replace(COMMANDS, **settings)))
    assert not any(list(problems(each)) for each in SHIPPED.values())


def test_previewing_a_profile_does_not_save_it_but_submitting_it_does(chief, client):
    client.force_login(chief.user)
    typed = asdict(replace(COMMANDS, separator=";"))
    assert "CU;1A12;260302235217;" in client.post("/cad-profile/", typed, headers={"HX-Request": "true"}).text
    assert StoredProfile.current() == COMMANDS
    client.post("/cad-profile/", typed)
    assert StoredProfile.current().separator == ";"
    client.post("/cad-profile/", asdict(COMMANDS))
    assert StoredProfile.current() == COMMANDS
