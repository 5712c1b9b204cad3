import uuid

import pytest
from django.db import OperationalError

from cards.models import Card
from dispatchfallback.core import journal
from dispatchfallback.core.actions import Conflict, Forbidden, Invalid
from tests.support.desk import Desk, action, at, create_user


def test_the_same_action_again_gets_the_first_answer_and_changes_nothing(desk):
    payload = action("card.open", location="12 Alder St", at=at("14:00"))
    assert desk.send(payload) == {"seq": 1, "card": "M26-0001"}
    desk.close("M26-0001")
    assert desk.send(dict(reversed(payload.items()))) == {"seq": 1, "card": "M26-0001"}
    assert (journal.head(), Card.objects.count()) == (2, 1)


def test_the_same_id_with_other_content_is_a_conflict(desk):
    payload = action("card.open", location="12 Alder St")
    desk.send(payload)
    with pytest.raises(Conflict) as caught:
        desk.send(payload | {"location": "14 Alder St"})
    assert caught.value.facts == {"stored": {"seq": 1, "card": "M26-0001"}}


def test_a_refused_action_does_not_use_up_its_id(desk):
    payload = action("card.open")
    with pytest.raises(Invalid):
        desk.send(payload)
    assert desk.send(payload | {"narrative": "Screaming"})["seq"] == 1


def test_a_card_can_be_named_by_the_action_that_opened_it(desk):
    payload = action("card.open", location="12 Alder St")
    number = desk.send(payload)["card"]
    assert desk.dispatch(payload["id"], "E1")["card"] == number


def test_state_is_not_stored_without_its_journal_entry(desk, monkeypatch):
    def fail(*arguments):
        raise OperationalError("disk full")

    with monkeypatch.context() as patch:
        patch.setattr(journal, "append", fail)
        desk.refused(OperationalError, "card.open", location="12 Alder St")
    assert desk.cards() == []
    assert desk.open() == "M26-0001"


@pytest.mark.parametrize(
    ("fields", "field", "cause"),
    [
        ({"id": "7"}, "id", "UUID"),
        ({"type": "card.make"}, "type", "card.open"),
        ({"type": ["card.open"]}, "type", "card.open"),
        ({"locaton": "x"}, "locaton", "no such field"),  # codespell:ignore locaton
        ({"location": ["x"]}, "location", "Send text"),
        ({"location": "x" * 301}, "location", "the limit is 300"),
        ({"location": "a\x00b"}, "location", "NUL"),
        ({"location": "\ud83d"}, "location", "broken character"),
        ({"at": "2026-03-02T14:00:00"}, "at", "with an offset"),
        ({"at": "0001-01-01T00:00:00+14:00"}, "at", "1970 to 2069"),
        ({"outage": 9}, "outage", "There is no outage “9”"),
        ({"time": "25:61"}, "time", "is not a time"),
    ],
)
def test_bad_input_names_its_field_and_cause(desk, fields, field, cause):
    with pytest.raises(Invalid) as caught:
        desk.send({"id": str(uuid.uuid4()), "type": "card.open", "narrative": "x"} | fields)
    assert cause in caught.value.errors[field][0]
    assert journal.head() == 0


@pytest.mark.parametrize("role", ["viewer", "administrator"])
def test_a_user_who_may_not_work_on_cards_is_told_which_roles_may(agency, role):
    assert "dispatcher" in str(Desk(create_user(role)).refused(Forbidden, "card.open", location="x"))
