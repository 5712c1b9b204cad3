from datetime import timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cards.command_line.grammar import Command, InvalidCommand, call_fields, parse
from cards.command_line.verbs import VERBS, WORDS
from dispatchfallback.core.times.typed import read_typed
from tests.support.edge_times import moments

ALIASES = {"10-8": "clear", "10-97": "arrived"}
UNITS = ["1A12", "1A14", "97", "E02", "ENGINE 5", "RESCUE BOAT 1", "TOW 1", "DUTY 1", "N1"]


def read(line):
    return parse(line, ALIASES, UNITS)


LINES = [
    ("d #42 1A12 1A14", Command("dispatch", ["42"], ["1A12", "1A14"])),
    (" D 1a12,97 m26-0042", Command("dispatch", ["M26-0042"], ["1A12", "97"])),
    ("d #42 engine 5 medic 7 k 9", Command("dispatch", ["42"], ["ENGINE 5", "MEDIC 7", "K", "9"])),
    ("ar 1A12 @1432", Command("arrived", [], ["1A12"], "1432")),
    ("ar 97 @3/2 2:32 pm", Command("arrived", [], ["97"], "3/2 2:32 pm")),
    ("ar @1432 97", Command("arrived", [], ["97"], "1432")),
    ("10-8 1A12 RPT", Command("clear", [], ["1A12"], "", "RPT")),
    ("1A12 10-8 false alarm @-5", Command("clear", [], ["1A12"], "-5", "false alarm")),
    ("97 10-97", Command("arrived", [], ["97"])),
    ("#42 x RPT", Command("close", ["42"], [], "", "RPT")),
    ("#42", Command("open", ["42"])),
    ("nt #42 97 says meet @1700 in #4", Command("note", ["42"], [], "", "97 says meet @1700 in #4")),
    ("nt 97 #4 is empty", Command("note", [], ["97"], "", "#4 is empty")),
    ("n Main @ 5th; ALARM @1432", Command("new", [], [], "1432", "Main @ 5th; ALARM")),
    ("n Main @5th", Command("new", [], [], "", "Main @5th")),
    ("oi 97 97 Oak St", Command("onview", [], ["97"], "", "97 Oak St")),
    ("oi K9 12 Oak St", Command("onview", [], ["K9"], "", "12 Oak St")),
    ("on 1A20 1A21; Lee, Ortiz", Command("onduty", [], ["1A20", "1A21"], "", "Lee, Ortiz")),
    ("1A12 on scene", Command("arrived", [], ["1A12"])),
    ("En  Route 1A12 @-2", Command("enroute", [], ["1A12"], "-2")),
    ("1A12 out of service flat tire", Command("out", [], ["1A12"], "", "flat tire")),
    ("1A12 code 4", Command("checked", [], ["1A12"])),
    ("1A12 1A14, engine 5 10-97", Command("arrived", [], ["1A12", "1A14", "ENGINE 5"])),
    ("1A12 8 RPT", Command("clear", [], ["1A12"], "", "RPT")),
    ("1A12 97 ar", Command("arrived", [], ["1A12", "97"])),
    ("tow 1 er", Command("enroute", [], ["TOW 1"])),
    ("tow 1A12 Ace", Command("tow", [], ["1A12"], "", "Ace")),
    ("on duty 1", Command("onduty", [], ["DUTY 1"])),
    ("n 1 on Main St", Command("new", [], [], "", "1 on Main St")),
]


@pytest.mark.parametrize(("line", "expected"), LINES)
def test_a_line_is_parsed_into_a_command(line, expected):
    assert read(line) == expected


MISTAKES = [
    ("dipsatch #42 97", "not a command", "dispatch #42 97"),
    ("1A12 10-79", "“10-79” is not a command", "1A12 10-97"),
    ("ar 97 @", "right after @", None),
    ("ar 97 @1400 @1401", "only one", None),
    ("d # 42", "right after #", None),
    ("1A12 1A14 em", "Some commands take only one unit", None),
    ("undo that", "does not belong", None),
]


@pytest.mark.parametrize(("line", "cause", "offer"), MISTAKES)
def test_an_error_names_its_cause_and_suggests_the_closest_match(line, cause, offer):
    with pytest.raises(InvalidCommand, match=cause) as caught:
        read(line)
    assert offer is None or offer in [" ".join(each.split()) for each in caught.value.offers]


def test_an_agencys_own_word_wins_over_a_phrase_that_starts_with_it():
    assert parse("code 4", {"code": "clear"}, UNITS) == Command("clear", [], ["4"])


def test_a_call_is_location_type_and_narrative_with_a_priority_anywhere():
    expected = {"location": "12 Oak St", "call_type": "ALARM", "priority": "2", "narrative": "rear; door"}
    for text in (
        "12 Oak St; ALARM; p2; rear; door",
        "12 Oak St;P2;ALARM;rear;door",
        "12 Oak St; ALARM; rear; door; p2",
    ):
        assert call_fields(text) == expected
    assert call_fields("; ; screaming") == {"narrative": "screaming"}


@st.composite
def commands(draw):
    name = draw(st.sampled_from(sorted(VERBS)))
    verb = VERBS[name]
    cards = draw(st.lists(st.integers(1, 9999).map(str), max_size=verb.cards))
    max_units = {"none": 0, "one": 0 if cards and verb.text == "free" else 1}.get(verb.units, 4)
    units = draw(
        st.lists(st.sampled_from(UNITS), min_size=min(1, max_units), max_size=max_units, unique=True)
    )
    time = (
        draw(st.sampled_from(["", "1432", "-5", "2:32 pm", "3/2 1432", "0130 second"])) if verb.timed else ""
    )
    text = (
        draw(st.sampled_from(["RPT", "Nguyễn's apartment, rear", "gone on arrival"]))
        if verb.text != "none"
        else ""
    )
    return Command(name, cards, units, time, text)


@given(commands(), st.data())
def test_any_command_reads_the_same_whatever_its_word_case_and_spacing(command, data):
    assert read(str(command)) == command
    word = data.draw(
        st.sampled_from([word for word, name in (WORDS | ALIASES).items() if name == command.verb])
    )
    case = data.draw(st.sampled_from([str.lower, str.upper]))
    targets = data.draw(st.permutations([[f"#{card}" for card in command.cards], command.units]))
    separator = data.draw(st.sampled_from([" ", "   ", ", "]))
    line = f" {case(word)} {case(separator.join(each for group in targets for each in group))}"
    assert (
        read(f"{line} {command.time and '@'}{command.time} {';' * (command.verb == 'onduty')}{command.text}")
        == command
    )


@given(
    st.lists(
        st.sampled_from([*WORDS, *UNITS, "#", "#4", "@", "@-", ";", ",", "\t", "\u2003", "ß"])
        | st.text(max_size=3),
        max_size=7,
    ),
    st.sampled_from(["", " "]),
)
def test_any_line_is_a_command_or_an_error_with_a_message(words, separator):
    try:
        outcome = read(separator.join(words)).verb in VERBS
    except InvalidCommand as mistake:
        outcome = bool(str(mistake))
    assert outcome


@given(moments(), st.integers(0, 3 * 3600), st.sampled_from(["%H%M%S", "%I:%M:%S %p", "%m/%d %H%M%S"]))
def test_a_commands_time_is_exact_across_midnight_and_both_clock_changes(moment, seconds_ago, spelling):
    zone, then = moment
    local = then.astimezone(zone)
    command = read(f"ar 97 @{local.strftime(spelling)} {('first', 'second')[local.fold]} 1A12")
    reading = read_typed(command.time, now=then + timedelta(seconds=seconds_ago), zone=zone, date_order="mdy")
    assert (command.units, reading.instant, reading.doubt) == (["97", "1A12"], then, None)
