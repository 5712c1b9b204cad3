"""Lines are planned against a board, and their actions are then saved as the browser would send them."""

import random
import uuid

import pytest

from cards.command_line.answers import answer
from cards.command_line.board_context import BoardContext
from cards.command_line.verbs import VERBS, WORDS
from dispatchfallback.core import journal
from dispatchfallback.core.actions import Actor
from tests.support.desk import add_list_rows, at, command


def plan(line, shown=""):
    return answer(line, BoardContext(Actor("dispatcher", "Desk 1"), shown))


def choices(line, shown=""):
    return [choice["text"] for choice in plan(line, shown)["choices"]]


@pytest.fixture
def enter(desk):
    add_list_rows(
        "units",
        *({"call_sign": name} for name in ("1A12", "97", "10")),
        {"call_sign": "1A14", "district": "north"},
    )
    add_list_rows("dispositions", {"code": "RPT", "description": "Report taken"}, {"code": "10"})
    add_list_rows("streets", {"name": "OAK ST", "district": "North"})
    add_list_rows("call-types", {"code": "459", "description": "Burglary", "priority": "2"})
    moments = (at(f"15:00:00.{count:03}") for count in range(1000))

    def enter(line, shown=""):
        planned, moment = plan(line, shown), next(moments)
        assert not planned["mistake"]
        for fields in planned["actions"]:
            desk.send({"id": str(uuid.uuid4()), "at": moment, **fields})
        return planned

    enter("n 1200 Oak St; burglary; rear door @1400")
    enter("n 9 Elm Ct @1405")
    return enter


def test_a_call_is_worked_from_open_to_closed(desk, enter):
    assert (
        enter("d #1 1a12 1A14 @1410")["preview"]
        == "At 14:10:00: Dispatch 1A12, 1A14 to 1 · 459 · 1200 Oak St"
    )
    for line in ("er 1A12 1A14 @1420", "ar 1A12 @1432", "tr 1A12 @-20", "ah 1A12", "nt 1A12 one in custody"):
        enter(line)
    for line in ("nr 26-00100", "rn 1A12", "pr 1A14", "cl 1A14"):
        enter(line)
    assert "closing it as RPT" in enter("10-8 1A12 report taken")["preview"]
    card = desk.card("M26-0001")
    assert [card[key] for key in ("priority", "disposition", "report_number", "closed")] == [
        "2",
        "RPT",
        "26-00100",
        at("15:00"),
    ]
    assert list(card["units"][1].values()) == [
        "1A12",
        *map(at, ("14:10", "14:20", "14:32", "14:40", "15:00", "15:00")),
    ]
    assert card["notes"][0]["text"] == "1A12: one in custody"


def test_every_verb_has_an_example_that_can_be_planned(desk, enter):
    for _ in range(41):
        desk.open()
    add_list_rows("units", {"call_sign": "M1"})
    enter("d #42 1A12 1A14 M1")
    for name, verb in VERBS.items():
        with desk.rolled_back():
            if name in ("dispatch", "reassign", "stack", "self", "busy", "meal", "court", "training"):
                enter("cl 1A12 1A14")
            elif name == "safe":
                enter("em 1A12")
            planned = plan(f"{verb.short} {verb.example}")
            assert (planned["mistake"], bool(planned["preview"])) == ("", True), name


def test_an_unknown_unit_needs_confirmation_and_the_closest_match_is_suggested(enter):
    planned = plan("d #1 1A21")
    assert "1A21 is not on the board" in planned["question"]
    assert "dispatch #1 1A12" in choices("d #1 1A21")
    assert plan("d #1 97")["question"] == ""


@pytest.mark.parametrize(
    ("line", "cause", "offer"),
    [
        ("d 1 97", "Put # before", "dispatch #1 97"),
        ("d #3 97", "no card #3", "dispatch #2 97"),
        ("d #2 1A12", "1A12 is on 1 (on scene)", "reassign #2 1A12"),
        ("er 1A21", "no unit 1A21", "enroute 1A12"),
        ("er 97", "97 is not on a call", None),
        ("ar 1A12", "Add an @time", None),
        ("cl 1A12 @25x", "not a time", None),
        ("x 1 RPT", "Put # before", "close #1 RPT"),
        ("nt 1A21 all quiet", "no unit 1A21", "note 1A12 all quiet"),
        ("d 97", "Say which card", None),
    ],
)
def test_an_invalid_line_plans_nothing_and_suggests_the_closest_match(enter, line, cause, offer):
    enter("d #1 1A12")
    enter("ar #1")
    planned = plan(line)
    assert cause in planned["mistake"]
    assert planned["actions"] == []
    assert offer is None or offer in choices(line)


def test_a_number_after_a_clear_is_a_unit_only_if_it_is_on_that_call(enter):
    enter("d #1 97")
    assert [each.get("disposition") for each in plan("cl 97 10")["actions"]] == ["10"]
    enter("d 10", shown="M26-0001")
    assert [each["unit"] for each in plan("cl 97 10")["actions"]] == ["97", "10"]
    assert "not a listed disposition" in plan("cl 97 RTP")["question"]


def test_completion_depends_on_the_position_in_the_line(enter):
    assert choices("dis")[0] == "dispatch "
    assert choices("d #") == ["d #2 ", "d #1 "]
    assert choices("d #1 ")[0] == "d #1 1A14 "
    assert choices("n 5 oka")[0] == "n 5 OAK ST"
    assert choices("n 5 Oak; burg")[0] == "n 5 Oak; 459"
    enter("d #1 1A12")
    assert choices("ar ") == ["ar 1A12 "]
    assert choices("cl 1A12 r")[0] == "cl 1A12 RPT "


def test_a_hazard_and_a_duplicate_are_shown_before_enter(enter):
    add_list_rows("hazards", {"address": "1200 Oak Street", "text": "Guard dog"})
    assert plan("d #1 97")["cautions"] == ["Hazard: Guard dog"]
    assert plan("n 1210 oak")["cautions"] == [
        "A call with no priority is treated as urgent",
        "Possible duplicate of 1 · 459 · 1200 Oak St",
    ]
    assert plan("n Oak / Pine; 459")["cautions"] == ["On the same street as 1 · 459 · 1200 Oak St"]


def test_side_effects_and_likely_errors_are_shown_before_enter(enter):
    add_list_rows("call-types", {"code": "THEFT", "priority": "3"})
    assert plan("ty #1 theft")["cautions"] == ["The priority will change from 2 to 3"]
    enter("d #1 97")
    enter("tr 97 Jail; 48,213")
    assert plan("97 at jail 48210")["cautions"] == ["That is less than 97's starting mileage, 48213"]
    enter("em 97")
    assert plan("safe 97")["cautions"] == ["Call 1 stays priority 1 until you change it"]
    assert "is for a whole call" in plan("97 cancel")["mistake"]
    assert "clear 97" in choices("97 cancel")


def test_undo_reverses_one_whole_step_at_a_time_and_only_at_the_same_workstation(desk, enter):
    enter("d #1 1A12 1A14")
    enter("ar 1A12")
    assert answer("undo", BoardContext(Actor("dispatcher", "Desk 2")))["actions"] == []
    assert enter("u")["preview"] == "Undo on M26-0001: 1A12 arrived"
    assert desk.times("M26-0001", "arrived") == [None, None]
    enter("u")
    assert desk.card("M26-0001")["units"] == []


def test_the_agency_can_give_a_word_another_meaning(enter):
    add_list_rows("aliases", {"word": "10-10", "verb": "offduty"}, {"word": "d", "verb": "onduty"})
    assert plan("10-10 97")["actions"] == [{"type": "unit.duty", "unit": "97", "duty": "off"}]
    assert (
        plan("d 97; Lee; distr=North")["actions"][0].items() >= {"crew": "Lee", "district": "North"}.items()
    )


def test_a_word_that_an_agency_used_before_it_was_a_command_keeps_its_meaning(enter, tmp_path):
    (tmp_path / "words.csv").write_text("word,command\ncancel,close\n")
    command("load", "aliases", tmp_path / "words.csv")
    assert [each["type"] for each in plan("cancel #1 GOA")["actions"]] == ["card.close"]


def test_no_line_fails_or_changes_anything_while_it_is_typed(enter):
    enter("d #1 1A12 97")
    rng, head = random.Random(3), journal.head()
    pieces = [
        "#1",
        "#2",
        "#9",
        "#",
        "#²",
        "1A12",
        "97",
        "1",
        "E9",
        "RPT",
        "@1432",
        "@x",
        ";",
        "=",
        "Oak",
        "M26-0001",
    ]
    for word in [*WORDS] * 12:
        line = " ".join([word, *rng.choices(pieces, k=rng.randrange(4))]) + rng.choice(["", " "])
        planned = plan(line, rng.choice(["", "M26-0001"]))
        assert bool(planned["mistake"]) != bool(planned["preview"]), line
    assert journal.head() == head
