"""Prepared statements return the same results as the ORM."""

import pytest
from django.forms.models import model_to_dict

from cards import duty, queries
from cards.models import Assignment, Card
from cards.reference import Reference
from dispatchfallback.core import prepared
from tests.support.every_action import play_every_action


def field_values(card):
    rows = [card, card.outage, card.attached_to, card.handoff, card.handoff and card.handoff.relay]
    rows += [
        *card.ordered_assignments,
        *(assignment.unit for assignment in card.ordered_assignments),
        *card.notes.all(),
        *card.attached.all(),
        *card.linked.all(),
    ]
    return [
        row and {field.attname: getattr(row, field.attname) for field in row._meta.concrete_fields}
        for row in rows
    ]


def test_cards_and_units_read_one_by_one_equal_those_read_together(chief, django_assert_num_queries):
    list(play_every_action(chief))
    chief.do("card.attach", card=chief.open(), other="M26-0001")
    for card in queries.whole_cards():
        for name in (card.number, str(card.opened_by)):
            single = queries.find(name)
            with django_assert_num_queries(0):
                assert field_values(single) == field_values(card)
    everyone = duty.board_units(card.outage_id, Reference())
    assert {
        name: duty.board_units(card.outage_id, Reference(), [name])[name] for name in everyone
    } == everyone


def test_what_is_written_is_read_back_and_a_missing_row_is_an_error(desk):
    card = queries.find(desk.open())
    assignment = prepared.insert(Assignment(card=card, dispatched=card.received, doubts={"é": ["%s"]}))
    assert model_to_dict(Assignment.objects.get(pk=assignment.pk)) == model_to_dict(assignment)
    assignment.dispatched, assignment.arrived, assignment.found_as = None, card.received, "not written"
    prepared.update(assignment, "dispatched", "arrived")
    assert model_to_dict(Assignment.objects.get()) == model_to_dict(assignment) | {"found_as": ""}
    with pytest.raises(Card.DoesNotExist):
        prepared.update(Card(pk=999_999), "location")
