"""A relay unit works the present outage, and cannot reach the cards of one that has ended."""

import pytest

from cards.feeds import BOARD
from cards.models import RejectedAction, Relay
from dispatchfallback.core import tokens
from dispatchfallback.core.actions import COMMAND_LINE, Forbidden
from dispatchfallback.core.models import JournalEntry
from tests.support.desk import Desk, action, create_user
from tests.support.pages import html_of


@pytest.fixture
def relay(desk):
    return Desk(create_user("relay"))


@pytest.fixture
def card(chief, relay):
    """A card that the relay worked, in an outage that has ended."""
    card = relay.open(caller_name="SECRET", relay="Hilltop")
    relay.do("card.note", card=card, text="First note")
    relay.do("lookout.post", text="Gray van")
    relay.close(card)
    chief.do("entry.excuse_all", reason="Already in CAD")
    chief.do("outage.end")
    return card


def test_a_relay_cannot_read_a_past_card_but_a_dispatcher_can(desk, relay, card, client):
    paths = [
        f"/cards/{card}/",
        f"/api/v1/cards/{card}",
        "/cards/?outage=1",
        f"/relay/{Relay.objects.get().pk}/log.pdf",
    ]
    for user, status in ((desk.user, 200), (relay.user, 403)):
        client.force_login(user)
        headers = {"Authorization": f"Bearer {tokens.issue(user=user, actor=COMMAND_LINE)}"}
        assert [client.get(path, headers=headers).status_code for path in paths] == [status] * len(paths)
    assert card not in client.get("/cards/?q=SECRET").text
    hints = client.post("/suggest", {"field": "location", "text": "12 Alder St"}).json()["hints"]
    assert (card in hints, "href" in hints) == (True, False)


def test_a_relay_cannot_change_a_past_outage_or_learn_a_field_from_the_error(relay, card):
    note = JournalEntry.objects.get(type="card.note").action_id
    head = JournalEntry.objects.count()
    for kind, fields in (
        ("card.edit", {"card": card, "field": "caller_name", "was": "guess", "value": "x"}),
        ("card.note", {"card": "#1", "outage": 1, "text": "x"}),
        ("card.reopen", {"card": card}),
        ("undo", {"action": str(note)}),
        ("unit.duty", {"unit": "E1", "duty": "out", "outage": 1}),
        ("relay.post", {"relay": "Hilltop", "holder": "x", "outage": 1}),
    ):
        message = str(relay.refused(Forbidden, kind, **fields))
        assert ("Outage 1 has ended" in message, "SECRET" in message) == (True, False), kind
    assert JournalEntry.objects.count() == head


def test_a_relay_can_still_log_a_call_call_for_help_and_cancel_a_bolo(relay, card):
    relay.do("lookout.cancel", lookout=str(JournalEntry.objects.get(type="lookout.post").action_id))
    relay.open("Quarry Rd", outage=1)
    relay.do("unit.emergency", unit="1S10", outage=1)
    assert [entry.outage for entry in JournalEntry.objects.reverse()[:2]] == [2, 2]


def test_a_relays_unsent_work_waits_for_a_dispatcher_and_keeps_its_author(desk, relay, card, hand_in, client):
    client.force_login(relay.user)
    edit = action("card.edit", card=card, field="caller_name", was="Pat", value="Lee", outage=1)
    for sent in (action("card.note", card=card, text="He has a rifle", outage=1), edit):
        assert hand_in(sent, username="relay") == {"review": True}
    assert "card" in hand_in(action("card.open", location="Quarry Rd", outage=1), username="relay")
    page, note = html_of(client.get("/held/")), RejectedAction.objects.first().pk
    assert ("He has a rifle" in page, "SECRET" in page, "<button name=" in page) == (True, False, False)
    for button in ({"store": note}, {"settle": note, "why": "No"}):
        assert "Outage 1 has ended" in client.post("/held/", button).text
    client.force_login(create_user("relay", "other"))
    assert "He has a rifle" not in client.get("/held/").text
    client.force_login(desk.user)
    assert client.post("/held/", {"store": note}).status_code == 302
    assert desk.card(card)["notes"][-1]["text"] == "He has a rifle"
    assert JournalEntry.objects.filter(type="card.note").last().username == "relay"
    # The note raises an alert on the closed card, which the relay could neither open nor resolve.
    assert ["He has a rifle" in str(BOARD.page(each.user)) for each in (desk, relay)] == [True, False]


def test_late_practice_in_a_drill_that_has_ended_needs_no_review(chief, relay, hand_in, client):
    card = relay.open(outage=chief.do("drill.start")["outage"])
    chief.do("drill.end")
    client.force_login(relay.user)
    assert hand_in(action("card.note", card=card, text="Practice"), username="relay") == {"card": card}
    relay.refused(Forbidden, "card.note", card=card, text="Practice")
