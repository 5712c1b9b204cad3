"""Loading, editing and exporting the agency's lists."""

import io
import re
import zipfile
from datetime import datetime, time

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError

from dispatchfallback.core import hooks, journal
from dispatchfallback.core.models import JournalEntry, User
from tests.support.desk import PASSWORD, add_list_rows, at, command, create_user

FILES = {
    "units": ("Unit ID;Unit Type;Beat;Active\n007;Engine;North;N\n", "007,Engine,North,,,,no,,"),
    "streets": ("Pre Dir,Street Name,Street Type,Sector\nN,Café,St,2\n", "N Café St,2"),
    "station-pagers": ("Firehouse,Pager email\nStation 1,one@example.org\n", "Station 1,one@example.org"),
    "call-types": ("Nature Code\tDesc\tPri\n459a\tAlarm, audible\t2\n", '459A,"Alarm, audible",2,'),
    "dispositions": ("dispo_code,description\nrpt,=Report\n", "RPT,'=Report"),
    "contacts": (
        "Contact,Agency,Title,Telephone,Cell\nSam,County,Radio,+1 555 0100,0555\n",
        "Sam,County,Radio,'+1 555 0100,0555,,,,",
    ),
    "staff": (
        "Seq,Last Name,First Name,Classification,Cell,Home Phone,E-mail,Address,Order\n"
        "9,Sample,Sam,Dispatcher II,555-0100,555-0101,sam@example.org,12 Alder St,2\n",
        "Sam Sample,Dispatcher II,555-0100,555-0101,sam@example.org,2",
    ),
    "volunteers": (
        "Member,Callsign,Tactical Call,Mobile,Email\nRay Example,n0call,ARES 4,555-0102,ray@example.org\n",
        "Ray Example,555-0102,,ray@example.org,N0CALL,ARES 4",
    ),
    "hazards": ("Premise,Warning\n12\xa0Alder St,Guard dog\n", "12 Alder St,Guard dog"),
    "users": (
        "Login,Full Name,Role\nDana,Dana Example,Watch Commander; Admin\n",
        'dana,Dana Example,"commander, administrator",yes',
    ),
    "priorities": ("Priority,Order,Urgent,Minutes waiting\ne,0,TRUE,1.0\n", "E,0,yes,1,"),
    "aliases": ("Ten code,Means\n10-17,En route\n", "10-17,enroute"),
    "timers": ("Unit status,Limit\nOn Scene,12\n", "arrived,12"),
}


@pytest.fixture
def load(desk, tmp_path):
    def load(name, content, *options):
        path = tmp_path / "file"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return command("load", name, path, *options)

    return load


def lines(name):
    return hooks.lists[name].csv_file().decode("utf-8-sig").splitlines()[1:]


def workbook(*sheets):
    book = openpyxl.Workbook()
    for index, rows in enumerate(sheets):
        sheet = book.create_sheet(f"Part {index}")
        for row in rows:
            sheet.append([cell[0] if isinstance(cell, tuple) else cell for cell in row])
            for column, cell in enumerate(row, start=1):
                if isinstance(cell, tuple):
                    sheet.cell(sheet.max_row, column).number_format = cell[1]
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("name", sorted(hooks.lists))
def test_each_list_loads_under_an_agencys_own_column_names_and_its_export_loads_unchanged(
    load, tmp_path, name
):
    content, expected = FILES[name]
    # The timers list starts with a row for every status, so loading can only change one.
    assert ("0 added, 1 changed" if name == "timers" else "1 added") in load(name, content)
    assert expected in lines(name)
    head = journal.head()
    command("export", name, "--format", "csv", "--output", tmp_path / "out.csv")
    for again in (content, (tmp_path / "out.csv").read_bytes()):
        assert "0 added, 0 changed, 0 removed" in load(name, again)
    assert journal.head() == head


def test_a_load_changes_only_its_own_columns_and_removes_only_when_asked(load):
    load("units", "unit,kind,district\nE1,Engine,North\nE2,Engine,South\n")
    assert "1 to change" in load("units", "unit,district\ne1,East\n", "--dry-run")
    load("units", "unit,district\ne1,East\n")
    assert lines("units") == ["E1,Engine,East,,,,yes,,", "E2,Engine,South,,,,yes,,"]
    assert "1 removed" in load("units", "unit\nE1\n", "--replace")


def test_repeated_headers_and_page_numbers_in_a_report_are_skipped(load):
    page = "Unit roster,\nUnit,Kind\n{},Engine\n\nPage {} of 2,\n"
    load("units", page.format("E1", 1) + "\f" + page.format("E2", 2))
    assert [line[:9] for line in lines("units")] == ["E1,Engine", "E2,Engine"]


def test_bad_rows_are_all_named_and_nothing_is_stored(load):
    with pytest.raises(CommandError) as caught:
        load("units", f"unit,active\nE1,yes\n,yes\nE3,maybe\n8-Oct,\n{'E' * 31},\n")
    causes = ["cannot be empty", "neither yes nor no", "turned into a date", "the limit is 30"]
    assert [
        cause in line for cause, line in zip(causes, str(caught.value).splitlines()[1:], strict=True)
    ] == [True] * 4
    assert lines("units") == []


def test_the_encoding_of_a_paragraph_of_cyrillic_is_detected(load):
    text = "Большая собака, хозяин просит сначала позвонить ему по телефону и подождать возле ворот дома"
    rows = [f"{number} Alder St,{' '.join(text.replace(',', '').split()[number:])}" for number in range(8)]
    load("hazards", "\n".join(["address,hazard", *rows]).encode("cp1251"))
    assert lines("hazards") == rows


def test_a_workbook_reads_as_its_cells_are_shown(load, desk):
    notes = [["Read me first"]]
    assert "only “Part 1”" in load(
        "units", workbook(notes, [["Roster"], [], ["Unit", "Active"], [(7, "000"), False], [97.0]])
    )
    assert lines("units") == ["007,,,,,,no,,", "97,,,,,,yes,,"]
    rows = [
        ["Date", "Received", "Arrived"],
        [(datetime(2026, 3, 1), "d/m/yy"), time(23, 59, 58, 999000), datetime(2026, 3, 2)],
    ]
    load("cards", workbook(rows))
    (card,) = desk.cards()
    assert (card["received"], card["units"][0]["arrived"]) == ("2026-03-01T23:59:59-08:00", at("00:00"))
    with pytest.raises(CommandError, match="The sheets are"):
        load("cards", workbook(rows), "--sheet", "Other")


def zipped(content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", content)
    return file.getvalue()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"x" * (50 * 2**20 + 1), "larger than 50 MB"),
        (lambda: zipped(b" " * (50 * 2**20 + 1)), "The uncompressed workbook is larger than 50 MB"),
        (lambda: b"street\n" + b"a\n" * 500_001, "more than 500,000 rows"),
        (lambda: zipped(b"<row></row>" * 501_000), "more than 500,000 rows"),
        (lambda: zipped(b"<"), "not an Excel workbook"),
        (lambda: b"PK\x03\x04 cut off", "not an Excel workbook"),
        (lambda: b"\xd0\xcf\x11\xe0", "Save it as CSV"),
    ],
)
def test_an_oversized_or_damaged_file_is_rejected_with_the_reason(load, make, cause):
    with pytest.raises(CommandError, match=cause):
        load("streets", make())


def test_a_file_sets_only_first_passwords_and_none_is_stored_as_plain_text(load):
    content = (
        f"user,role,password\ndana,admin,{PASSWORD}\nsam,relay "
        "unit,\ndispatcher,dispatcher,another long one\n"
    )
    assert "no password: 1" in load("users", content)
    assert [user.check_password(PASSWORD) for user in User.objects.all()] == [True, True, False]
    assert PASSWORD not in str([list(JournalEntry.objects.values()), lines("users")])
    with pytest.raises(CommandError, match="no administrator"):
        load("users", "user,role\ndana,viewer\n")
    assert "2 changed" in load("users", "user,role\ndana,viewer\nsam,admin\n")


def test_the_browser_stores_only_what_its_preview_showed(agency, client):
    client.force_login(create_user("supervisor"))

    def step(content=b"Car,Kind\nE1,Engine\n", **fields):
        return client.post("/load/units/", {"file": SimpleUploadedFile("units.csv", content), **fields}).text

    preview = step()
    assert ("1 to add" in preview, lines("units")) == (True, [])
    confirm = re.search(r'name="confirm" value="(\w+)"', preview)[1]
    assert "changed since the preview" in step(b"Car,Kind\nE2,Engine\n", confirm=confirm)
    assert "1 added" in step(confirm=confirm)


def test_a_row_is_added_renamed_and_removed_and_a_conflicting_edit_is_rejected(desk, client):
    client.force_login(desk.user)
    assert client.post("/lists/dispositions/", {"code": "x"}).status_code == 403
    client.force_login(create_user("supervisor"))
    add_list_rows("dispositions", {"code": "ARR"})
    client.post("/lists/dispositions/", {"code": " rpt ", "description": "Report"})
    assert "already in the list" in client.post("/lists/dispositions/", {"code": "RPT"}).text
    path = "/lists/dispositions/?row=rpt"
    seen = client.get(path).context["seen"]
    assert "Someone has changed" in client.post(path, {"code": "R", "seen": "{}"}).text
    client.post(path, {"code": "R", "description": "Taken", "seen": seen})
    path = "/lists/dispositions/?row=arr"
    client.post(path, {"remove": "", "seen": client.get(path).context["seen"]})
    assert lines("dispositions") == ["R,Taken"]


def test_ambiguous_files_are_read_correctly_or_produce_a_warning(load, desk):
    load("units", "ID,Radio,In service\n1,E1,X\n2,E2,\n")
    assert lines("units") == ["E1,,,,,,yes,,", "E2,,,,,,no,,"]
    assert "“FIRE” (row 2)" in load("units", "Unit,Kind\nFIRE,\nE1,Engine\nE2,Engine\n")
    output = load("call-types", "code,priority\nA,01\nB,1 - Emergency\nC,High\n")
    assert "never urgent: HIGH." in output
    load("hazards", "House No,Street,Hazard\n12,Alder St,Dog\n")
    assert lines("hazards") == ["12 Alder St,Dog"]
    load("cards", "date,received,arrived\n2026-03-02,5,15\n2026-03-02,905,910\n")
    assert [card["received"] for card in desk.cards()] == [at("00:05"), at("09:05")]
