from cards import history, queries
from dispatchfallback.core.actions import Conflict, Invalid
from tests.support.desk import at
from tests.support.every_action import play_every_action


def history_lines(card):
    return [line for event in history.events_of(queries.find(card)) for line in event.lines]


def test_an_edit_is_a_conflict_only_when_its_own_field_has_changed(desk):
    card = desk.open()
    desk.do("card.edit", card=card, field="location", was="12 Alder St", value="14 Alder St")
    desk.do("card.edit", card=card, field="priority", was="", value="1")
    refusal = desk.refused(Conflict, "card.edit", card=card, field="location", was="12 Alder St", value="16")
    assert refusal.facts == {"current": "14 Alder St"}
    assert "Location: 14 Alder St (was 12 Alder St)" in history_lines(card)


def test_an_edit_requires_both_values_and_respects_the_length_limit(desk):
    card = desk.open()
    assert list(desk.refused(Invalid, "card.edit", card=card, field="location").errors) == ["value", "was"]
    assert "20" in str(
        desk.refused(Invalid, "card.edit", card=card, field="priority", was="", value="1" * 21)
    )


def test_correcting_a_time_removes_its_flag_and_the_history_keeps_the_original(desk):
    card = desk.open(at=at("14:00"))
    desk.dispatch(card, "E1", at=at("13:01"))
    assert desk.card(card)["flags"] == ["out_of_order"]
    correction = {"card": card, "unit": "E1", "stamp": "dispatched", "was": at("13:01")}
    desk.do("time.correct", value="1401", **correction)
    assert (desk.times(card, "dispatched"), desk.card(card)["flags"]) == ([at("14:01")], [])
    assert history_lines(card)[0] == "E1 dispatched corrected to 14:01:00 (was 13:01:00)"
    assert desk.refused(Conflict, "time.correct", value="1402", **correction).facts == {
        "current": at("14:01")
    }


def test_a_received_time_cannot_be_emptied(desk):
    card = desk.open()
    refusal = desk.refused(Invalid, "time.correct", card=card, stamp="received", was=at("15:00"), value=None)
    assert "cannot be empty" in str(refusal)


def test_a_note_is_struck_not_erased(desk):
    card = desk.open()
    desk.do("card.note", card=card, text="Wrong card")
    desk.do("note.strike", card=card, note=desk.card(card)["notes"][0]["id"])
    assert [(note["text"], note["struck"]) for note in desk.card(card)["notes"]] == [("Wrong card", True)]


def test_a_removed_unit_leaves_its_times_in_the_history(desk):
    card = desk.open()
    desk.dispatch(card, "TYPO")
    desk.do("unit.remove", card=card, unit="typo")
    assert desk.card(card)["units"] == []
    assert history_lines(card)[0] == "TYPO removed from the card (dispatched 15:00:00)"


def test_every_action_has_a_readable_line_in_the_card_history(desk, chief, client):
    list(play_every_action(chief))
    client.force_login(desk.user)
    for card in desk.cards():
        assert client.get(f"/cards/{card['number']}/").status_code == 200
        assert not any("None" in line or "{" in line for line in history_lines(card["number"]))
    assert "Reassigned to M26-0002" in history_lines("M26-0001")
