"""Public CAD files, checked against figures taken straight from the CSV."""

import re
from datetime import datetime, timedelta

import pytest

from cards import suggestions
from cards.models import Street
from cards.places.locations import street_being_typed
from cards.reference import Reference
from tests.support.desk import command
from tests.support.pdf import pages_of
from tests.support.san_francisco import COLUMNS, iso

PUBLISHED = [
    "CU, E02, 180203000615, 000857, 001030, 001355, 002730, Fire\n"
    "CH, T02, 000857, 001101, 001405, 002828\n"
    "CH, B01, 000857, 001021, 001348, 002734\n"
    "CH, B04, 002031, , , 002052\n",
    "CU, 95, 180203235626, 235643, 235701, 180204000242, 180204005004, Code 2 Transport\n",
]
TYPES = {"AV": "AVE", "BL": "BLVD", "WY": "WAY", "HY": "HWY", "PZ": "PLZ"}
# A language model labeled these. None means that no listed street matches, so any suggestion is a miss.
ODD_SPELLINGS = {
    "3035-3045 STEINER ST": "STEINER ST",
    "BAYSHORE BL": "BAY SHORE BLVD",
    "BLK LINDEN ST": "LINDEN ST",
    "CALL BOX:": None,
    "CALL BOX: US HWY 101 NB OR SB IN PRESIDIO": None,
    "MISSION BAY NORTH BL": "MISSION BAY BLVD NORTH",
    "SOUTH PARK ST": "SOUTH PARK",
    "THE EMBARCADERONORTH ST": "THE EMBARCADERO",
}


def check_against_source(site, day):
    cards = site.cards()
    assert len(cards) == 474
    expected = []
    for card, rows in zip(cards, day, strict=True):
        received = iso(rows[0]["Received DtTm"])
        units = [
            {"unit": row["Unit ID"]} | {k: iso(row[name]) for k, name in COLUMNS.items()} for row in rows
        ]
        assert (card["received"], card["units"]) == (received, units)
        start = re.sub(r"\D", "", received)[2:14]
        for unit in units:
            digits = [
                re.sub(r"\D", "", unit[k] or "")[2:14]
                for k in ("dispatched", "en_route", "arrived", "cleared")
            ]
            slots = ", ".join(each.removeprefix(start[:6]) for each in digits)
            first = f"CU, {unit['unit']}, {start}, {slots}, {rows[0]['Call Final Disposition']}"
            expected.append(first if unit is units[0] else f"CH, {unit['unit']}, {slots}")
    text = site.run("export", "catchup", "--format", "txt").stdout.decode()
    lines = [line for line in text.splitlines() if line and not line.startswith("#")]
    assert lines == expected
    assert [sum(line.startswith(kind) for line in lines) for kind in ("CU", "CH")] == [474, 573]
    assert all(example in text for example in PUBLISHED)
    return cards


def test_the_san_francisco_day_loads_exports_and_prints_as_its_source(site, real_files, day):
    for count in (474, 0):
        result = site.run("load", "cards", real_files / "sf_fire_2018-02-03.csv")
        assert result.stdout.decode().startswith(f"Loaded {count} cards")
        assert ("474/474" in result.stderr) == bool(count)
    cards = check_against_source(site, day)
    paper = "\n".join(pages_of(site.run("export", "stack", "--format", "pdf").stdout))
    assert re.findall(r"M18-\d{4}", paper) == [card["number"] for card in cards]
    assert re.findall(r"\b18034\d{4}\b", paper) == [rows[0]["Call Number"] for rows in day]


@pytest.mark.once
def test_the_same_day_sent_action_by_action_gives_the_same_times(site, server, day):
    events = []
    for index, rows in enumerate(day):
        opening = {"location": rows[0]["Address"], "call_type": rows[0]["Call Type"]}
        events.append((iso(rows[0]["Received DtTm"]), 0, index, "card.open", opening))
        for row in rows:
            unit = {"unit": row["Unit ID"]}
            sent = iso(row["Dispatch DtTm"])
            events.append((sent, 1, index, "unit.dispatch", unit | {"busy": "stack"}))
            for stamp, name in list(COLUMNS.items())[1:]:
                if time := iso(row[name]):
                    events.append(
                        (max(time, sent), 2, index, "unit.stamp", unit | {"stamp": stamp, "at": time})
                    )
        end = max(iso(row["Available DtTm"]) for row in rows)
        events.append((end, 3, index, "card.close", {"disposition": rows[0]["Call Final Disposition"]}))
    numbers = {}
    for time, _, index, kind, fields in sorted(events, key=lambda event: event[:2]):
        card = {"card": numbers[index]} if index in numbers else {}
        numbers[index] = server.do(kind, **{"at": time} | card | fields)["card"]
    check_against_source(site, day)


def test_dublin_crosses_midnight_and_the_clock_change(empty_site, real_files):
    empty_site.environment["DISPATCHFALLBACK_ADMIN_PASSWORD"] = "made-up pass phrase"
    empty_site.run("setup", "--agency", "Fire", "--timezone", "Europe/Dublin", "--admin", "chief")
    empty_site.run("load", "cards", real_files / "dublin_fire_2021_spring_dst.csv")
    cards = {card["external_id"]: card for card in empty_site.cards()}
    assert len(cards) == 93
    assert {unit["unit"] for card in cards.values() for unit in card["units"]} == {""}
    times = [cards["22148"]["received"], *cards["22148"]["units"][0].values()]
    before, after = "2021-03-28T00:58:51+00:00", "2021-03-28T02:01:32+01:00"
    assert {before, after} <= set(times)
    assert datetime.fromisoformat(after) - datetime.fromisoformat(before) == timedelta(minutes=2, seconds=41)
    assert (cards["22127"]["received"][:10], cards["22127"]["closed"][:10]) == ("2021-03-27", "2021-03-28")


def test_seattle_is_refused_for_having_no_received_time(site, real_files):
    result = site.run("load", "cards", real_files / "seattle_police_2016-03-25.csv", fails=True)
    assert "no column for the received time" in result.stderr
    assert site.cards() == []


def test_the_right_street_is_suggested_first_for_95_percent_of_the_days_spellings(real_files, day, desk):
    command("load", "streets", real_files / "streets_san_francisco.csv")
    listed = set(Street.objects.values_list("name", flat=True))
    addresses = {re.sub(r"^\d+ Block of ", "", rows[0]["Address"]) for rows in day}
    spellings = {street.strip() for address in addresses for street in address.split("/")}
    assert (len(listed), len(spellings), len(spellings - listed)) == (2657, 282, 68)

    def right(spelling):
        words = [TYPES.get(word, word) for word in re.sub(r"^(\d\D)", r"0\1", spelling).split()]
        return spelling if spelling in listed else ODD_SPELLINGS.get(spelling, " ".join(words))

    assert {right(spelling) for spelling in spellings} - listed == {None}
    first = {each: next(iter(suggestions.for_field("location", each, Reference())), "") for each in spellings}
    misses = {each: got for each, got in first.items() if street_being_typed(got)[1] != right(each)}
    print("Misses:", misses)
    assert len(misses) <= 0.05 * len(spellings), misses


def test_the_san_diego_lists_load_with_fp_reported(real_files, desk):
    output = command("load", "call-types", real_files / "codes_san_diego_call_types.csv")
    assert "281 added" in output
    assert "FP has more than one description (rows 233, 234): FOOT PURSUIT / WARRANT" in output
    assert "Duplicate rows skipped: 7." in output
    assert "18 added" in command("load", "dispositions", real_files / "codes_san_diego_dispositions.csv")
