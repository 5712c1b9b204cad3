import csv
import io

import pytest
from django.core.management import CommandError

from cards import formats, queries
from dispatchfallback.core import journal
from dispatchfallback.core.loading import loaders
from dispatchfallback.core.models import JournalEntry
from outages.models import Outage
from tests.catchup.work import arrest
from tests.support.desk import at, command
from tests.support.every_action import play_every_action

CALLS = """\
Call No,Date,Received,Call Type,Address,Unit,Dispatched,Arrived,Cleared,Disposition
007,2026-03-01,23:52:17,COLLISION,"Café Rd, rear",m1,23:54:00,,00:01:15,REPORT
006,2026-03-01,23:41:05,ALARM,12 Alder St,97,23:41:40,23:47:30,,
007,2026-03-01,23:52:17,COLLISION,"Café Rd, rear",1A14,23:52:50,23:59:44,00:31:20,REPORT
"""


@pytest.fixture
def load(desk, tmp_path):
    def load(content, *options):
        path = tmp_path / "calls.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return command("load", "cards", path, *options)

    return load


@pytest.fixture
def refusal(load):
    def refusal(content, *options):
        before = journal.head()
        with pytest.raises(CommandError) as caught:
            load(content, *options)
        assert journal.head() == before
        return str(caught.value)

    return refusal


@pytest.mark.parametrize(
    "content",
    [
        pytest.param(CALLS, id="clean"),
        *(
            pytest.param(CALLS.encode(name), id=name)
            for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")
        ),
        *(pytest.param(CALLS.replace("\n", end), id=repr(end)) for end in ("\r\n", "\r", "\n\n,,,\n")),
        *(
            pytest.param(CALLS.replace(",", mark).replace(f"{mark} r", ", r"), id=repr(mark))
            for mark in ";\t|"
        ),
        *(pytest.param(CALLS.encode(name), id=name) for name in ("mac_roman", "cp850")),
        pytest.param(
            CALLS.replace(",97,", ",97.0,").replace("1A14", "\uff11\uff2114") + "Total,3\n", id="numbers"
        ),
        pytest.param("sep=,\n" + CALLS, id="sep"),
        pytest.param("Calls for service\nPrinted by,Records\n\n" + CALLS, id="title"),
        pytest.param(CALLS.replace("006,", CALLS.splitlines()[0] + "\n006,"), id="repeated header"),
        pytest.param(CALLS.replace("Call No", "CALL_NO").replace("12 Alder", "\xa012\xa0Alder"), id="spaces"),
        pytest.param(CALLS.replace("2026-03-01", "1-Mar-26").replace("23:41:05", "11:41:05 PM"), id="dates"),
        pytest.param(CALLS.replace("2026-03-01", "46082").replace("007,", '="007",'), id="spreadsheet"),
    ],
)
def test_a_file_gives_the_same_cards_however_it_was_saved(desk, load, content):
    assert "Loaded 2 cards into outage 1." in load(content)
    alarm, crash = desk.cards()
    assert alarm["units"][0]["unit"] == "97"
    assert (alarm["external_id"], alarm["location"], alarm["closed"]) == ("006", "12 Alder St", None)
    assert alarm["received"] == "2026-03-01T23:41:05-08:00"
    assert (crash["external_id"], crash["location"], crash["closed"]) == (
        "007",
        "Café Rd, rear",
        at("00:31:20"),
    )
    assert [(unit["unit"], unit["cleared"]) for unit in crash["units"]] == [
        ("1A14", at("00:31:20")),
        ("M1", at("00:01:15")),
    ]


@pytest.mark.parametrize("content", [CALLS, "received\n2026-03-01 10:00\n2026-03-01 10:00\n"])
@pytest.mark.parametrize("options", [(), ("--outage", "new")])
def test_loading_twice_adds_nothing(desk, load, content, options):
    load(content, *options)
    assert "Loaded 0 cards" in load(content, *options)
    assert (len(desk.cards()), journal.head(), Outage.objects.count()) == (2, 2, 1)


def test_a_changed_file_is_reported_and_does_not_alter_the_card(desk, load):
    load(CALLS)
    assert "not changed: M26-0001" in load(CALLS.replace("ALARM", "FIRE"))
    assert desk.cards()[0]["call_type"] == "ALARM"


def test_the_map_option_assigns_any_column_to_a_field(desk, load, refusal):
    content = "When,Car,Where\n2026-03-01 10:00,e1,Quarry Rd\n"
    assert "no column for the received time" in refusal(content)
    # codespell:ignore-next-line whenn
    assert "Did you mean “When”?" in refusal(content, "--map", "received=Whenn")
    assert "FIELD is one of" in refusal(content, "--map", "color=Car")
    load(content, "--map", "received=when", "--map", "unit=Car", "--map", "location=Where")
    assert [(card["location"], card["units"][0]["unit"]) for card in desk.cards()] == [("Quarry Rd", "E1")]


def test_every_bad_row_is_named_and_nothing_is_stored(refusal):
    rows = [
        "2026-03-01 10:00,,Fine",
        "soon,,",
        ",10:00,x",
        "2026-02-30 10:00,,",
        "10:00,,",
        "2026-03-01 10:00,,a,b",
    ]
    message = refusal("\n".join(["received,arrived,location", *rows]))
    causes = ["“soon” is not a time", "needs a received time", "no day 30", "no date", "4 cells for 3"]
    for number, (line, cause) in enumerate(zip(message.splitlines()[1:], causes, strict=True), start=3):
        assert line.startswith(f"Row {number}: ")
        assert cause in line


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("received\n", "no rows"),
        (b"%PDF-1.7", "a PDF"),
        ("received,location\n2026-03-01 10:00,Думи Релепу\n".encode("cp1251"), "cp1251 gives “Думи Релепу”"),
        ("received,location\n2026-03-01 10:00,Müdä Taçrü\n".encode() + b",Na\xeb\n", "Line 3 is not utf-8"),
        ('received,location\n2026-03-01 10:00,"Open quote\n', "quotation mark"),
        ("received,Received\n1,2\n", "Two columns"),
        ("id,received\n1.8E+08,2026-03-01 10:00\n", "rounded by a spreadsheet"),
        ("received\n13/02/2026 10:00\n02/13/2026 10:00\n", "Use one order"),
    ],
)
def test_an_unusable_file_is_refused_with_its_cause(refusal, content, cause):
    assert cause in refusal(content)


def test_date_order_comes_from_the_file_or_else_from_the_agency_with_a_notice(desk, load):
    assert "agency's settings" not in load("received\n01/02/2026 10:00\n13/02/2026 10:00\n")
    assert "read month first" in load("received\n01/02/2026 11:00\n", "--outage", "1")
    assert [card["received"][5:13] for card in desk.cards()] == ["01-02T11", "02-01T10", "02-13T10"]


def test_times_with_no_unit_are_kept_and_an_out_of_order_time_is_flagged(desk, load):
    load("received,dispatched,arrived\n2026-03-02 10:00,09:59,10:05\n")
    (card,) = desk.cards()
    assert (card["units"][0]["unit"], card["units"][0]["dispatched"]) == ("", at("09:59"))
    assert card["flags"] == ["out_of_order"]


def test_an_outage_with_other_cards_must_be_named_and_a_past_one_stays_off_the_board(
    desk, load, refusal, client
):
    live = desk.open("Live St")
    assert "--outage new" in refusal(CALLS)
    assert "into outage 2" in load(CALLS, "--outage", "new")
    client.force_login(desk.user)
    assert "Alder" not in client.get("/").text
    assert "Alder" not in client.get("/exports/catchup.txt").text
    assert desk.dispatch(live, "97")["card"] == live


@pytest.mark.parametrize("options", [(), ("--outage", "new")])
def test_an_interrupted_load_resumes_where_it_stopped(desk, load, monkeypatch, options):
    def interrupt(seconds):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(loaders, "STEP_SECONDS", 0)
        patch.setattr(loaders.time, "sleep", interrupt)
        with pytest.raises(CommandError, match="again to load the rest"):
            load(CALLS, *options)
    assert len(desk.cards()) == 1
    load(CALLS, *options)
    assert [card["outage"] for card in desk.cards()] == [1, 1]


def test_an_exported_csv_is_recognized_here_and_loads_in_full_at_another_site(desk, chief, load):
    list(play_every_action(chief))
    desk.open("=1+1", narrative='Two\nlines, "quoted"', caller_phone="+1 555 0100", caller_name="Nguyễn")
    outage = Outage.objects.get(ended=None)
    originals = [card for card in desk.cards() if card["outage"] == outage.number]
    content = formats.csv_file(queries.cards_of_outage(outage))
    assert b",'=1+1," in content
    assert "Loaded 0 cards" in load(content)
    load(content.replace(b"M26-", b"Z26-"), "--outage", "new")
    copies = [card for card in desk.cards() if card["outage"] == outage.number + 1]
    for key in (
        "received",
        "closed",
        "units",
        "location",
        "narrative",
        "caller_phone",
        "origin",
        "cad_number",
    ):
        assert [card[key] for card in copies] == [card[key] for card in originals]


def exported():
    """Return every card as a CSV export, renumbered as if it came from another site."""
    return formats.csv_file(queries.whole_cards()).replace(b"M26-", b"Z26-")


def test_an_exported_csv_keeps_unit_details_and_a_units_place_is_not_the_location(desk, load):
    arrest(desk)
    card = desk.open("", call_type="ALARM", incomplete="yes")
    desk.do("unit.join", card=card, unit="P3")
    desk.do("unit.move", unit="P3", place="=rear alley")
    originals = desk.cards()
    load(exported(), "--outage", "new")
    copies = [each for each in desk.cards() if each["outage"] == 2]
    for key in ("location", "units", "incomplete", "flags"):
        assert [each[key] for each in copies] == [each[key] for each in originals]
    assert [note["text"] for note in copies[0]["notes"]] == [
        "Vehicle: plate 4ABC123, blue Civic\nArrested: Pat Example\nTow: Madeup Towing"
    ]


def test_a_csv_exported_by_version_0_1_is_still_recognized(desk, load):
    card = desk.do("card.carry", cad_number="881", units="E1", status="arrived")["card"]
    desk.stamp(card, "E1", "cleared")
    rows = [row[: len(formats.ORIGINAL_CSV_COLUMNS)] for row in csv.reader(io.StringIO(exported().decode()))]
    load("\n".join(map(",".join, rows)), "--outage", "new")
    copy = desk.cards()[1]
    assert (copy["cad_number"], copy["origin"], copy["closed"]) == ("881", "cad", None)


def test_a_call_has_the_digest_that_version_0_1_gave_it(load):
    load(CALLS)
    assert (
        JournalEntry.objects.filter(type="card.load").first().sent["digest"]
        == "f1007230d7f997e50e84f3d0c5dccde8d3ba5de98e1b2c5a79716750bb10d7f2"
    )


def test_notes_about_disagreeing_rows_keep_the_digest_that_version_0_1_gave_them(desk, load):
    load(
        "id,received,unit,location,call type,priority,caller,phone,narrative,district,disposition\n"
        "7,2026-03-01 10:00,E1,Oak St,ALARM,1,Lee,555-0100,Smoke,North,GOA\n"
        "7,2026-03-01 10:05,,Elm St,FIRE,2,Pat,555-0101,Flames,South,RPT\n"
    )
    notes = [note["text"] for note in desk.cards()[0]["notes"]]
    assert "Another row of the file says Received: 1 Mar 2026 10:05:00" in notes
    assert JournalEntry.objects.get(type="card.load").sent["digest"] == (
        "3de2333003363bcea8b2ab44f022af56a417fc769c0ea3f1aca3990e02d2d40a"
    )


def test_a_bad_mileage_or_yes_no_value_is_refused_with_its_column(desk, refusal):
    arrest(desk)
    message = refusal(exported().replace(b"48213", b"far").replace(b",yes", b",maybe"), "--outage", "new")
    assert "start_mileage (column “start_mileage”): “far” is not an odometer reading" in message
    assert "self_assigned (column “self_assigned”): “maybe” is not recognized" in message
