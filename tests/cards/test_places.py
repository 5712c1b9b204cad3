import pytest

from cards import nearby, queries, suggestions
from cards.places.hazards import HazardIndex
from cards.reference import Reference
from tests.support.desk import add_list_rows, at

STREETS = [
    "03RD ST",
    "03RD AVE",
    "21ST ST",
    "30TH ST",
    "OAK ST",
    "OAKDALE AVE",
    "SAINT MARYS AVE",
    "N MAIN ST",
    "S MAIN ST",
    "JOHN F KENNEDY DR",
    "OFARRELL ST",
    "BAY SHORE BLVD",
    "CAÑADA RD",
]


@pytest.mark.parametrize(
    ("typed", "first"),
    [
        ("1200 oak", "1200 OAK ST"),
        ("1200 oakd", "1200 OAKDALE AVE"),
        ("12 Okadale Avenue", "12 OAKDALE AVE"),
        ("3rd av", "03RD AVE"),
        ("100 Third Street", "100 03RD ST"),
        ("twenty-first st", "21ST ST"),
        ("Oak St / 3 st", "Oak St / 03RD ST"),
        ("oak and south main", "oak and S MAIN ST"),
        ("9 st mary's", "9 SAINT MARYS AVE"),
        ("1700 Block of o'farrel", "1700 Block of OFARRELL ST"),
        ("Corner store, 5 kennedy", "Corner store, 5 JOHN F KENNEDY DR"),
        ("bayshore bl", "BAY SHORE BLVD"),
        ("canada road", "CAÑADA RD"),
        ("30", None),
        ("zzzz", None),
    ],
)
def test_the_street_that_was_meant_comes_first(agency, typed, first):
    add_list_rows("streets", *({"name": name} for name in STREETS))
    assert next(iter(suggestions.for_field("location", typed, Reference())), None) == first


@pytest.mark.parametrize(
    ("noted", "location", "applies"),
    [
        ("1200 Alder Street", "1200 alder", True),
        ("1200 Alder Street", "1200 Adler St Apt 4", True),
        ("1200 Alder Street", "in front of 1200 Alder St rear door", True),
        ("1200 Alder Street", "Corner store at 1200B Alder St", True),
        ("1250 Alder Street", "1200 Block of Alder St", True),
        ("1200-1210 N 3rd St", "1204 North Third", True),
        ("12 St John St", "12 Saint John Street", True),
        ("Alder / 3rd", "3rd St & Alder St", True),
        ("Quarry Rd", "77 Quarry Road", True),
        ("Madeup High School", "madeup high school, gym", True),
        ("100-900 Elm St", "500 Elm St", True),
        ("Acme Chemical, 70 Dock Rd", "acme chemical", True),
        ("Madeup High School", "behind Madeup High", True),
        ("1200 Alder Street", "1202 Alder St", False),
        ("1200 Alder Street", "1200 Alder Ave", False),
        ("1200 N 3rd St", "1200 N 8th St", False),
        ("Alder / 3rd", "Alder / 4th", False),
        ("1200 Alder Street", "", False),
    ],
)
def test_a_hazard_is_found_however_its_address_is_written(noted, location, applies):
    assert bool(HazardIndex([(noted, "Dog")]).at(location)) == applies


def test_duplicates_are_nearby_current_calls_and_earlier_calls_are_at_the_exact_address(desk):
    old = desk.open("1200 Alder Street", at=at("10:00"))
    desk.close(old, at=at("10:30"))
    crossing, next_door, same = (desk.open(text) for text in ("Alder / 3rd", "1210 Alder St", "1200 alder"))
    desk.open("2400 Alder St"), desk.open("1200 Quarry Rd")
    assert [card.number for card in nearby.possible_duplicates("1200 Alder St")] == [
        same,
        next_door,
        crossing,
    ]
    assert same in [card.number for card in nearby.possible_duplicates("1200 Ald")]
    assert [card.number for card in nearby.earlier_calls("1200 ALDER ST")] == [same, old]
    assert nearby.possible_duplicates("") == nearby.earlier_calls("") == []


def test_a_card_lists_other_cards_and_bolos_with_the_same_plate(desk):
    robbery, other = desk.open(call_type="ROBBERY"), desk.open()
    desk.do("involved.save", card=robbery, kind="vehicle", plate="7abc-123 CA")
    desk.do("involved.save", card=other, kind="vehicle", plate="7ABC1234")
    desk.do("lookout.post", text="Blue Civic, 7abc123")
    stop = desk.open("Main St", unit="E1", stop="yes", plate="7ABC123")
    assert nearby.plate_matches(queries.find(stop)) == [
        "Plate 7ABC123 is also on 1: ROBBERY 12 Alder St.",
        "Plate 7ABC123 is in a BOLO: Blue Civic, 7abc123",
    ]


def test_a_listed_type_is_suggested_for_words_that_contain_it(desk):
    add_list_rows("call-types", {"code": "ROBBERY"}, {"code": "ROB"}, {"code": "NOISE"})
    assert list(suggestions.for_field("call_type", "armed robbery in progress", Reference())) == ["ROBBERY"]
