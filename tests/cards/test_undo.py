from cards.actions.undo import OPENINGS, UNDOABLE, VOID
from cards.feeds import BOARD
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.live.feeds import Audience
from dispatchfallback.core.models import JournalEntry
from tests.support.desk import action, at
from tests.support.every_action import play_every_action


def state(desk):
    cards = [
        card | {"notes": [note for note in card["notes"] if not note["struck"]]} for card in desk.cards()
    ]
    # An undone report number is never issued again, so the next number differs. Leave that region out.
    return cards, sorted(
        (part.id, part.html) for part in BOARD.parts(Audience(works=True)) if part.region != "numbers"
    )


def test_undoing_any_action_leaves_everything_as_it_was(desk, chief):
    before, tried = None, set()
    for kind, seq in play_every_action(chief):
        after = state(desk)
        if kind in UNDOABLE and kind not in OPENINGS:
            with desk.rolled_back():
                chief.do("undo", action=str(JournalEntry.objects.get(seq=seq).action_id))
                assert state(desk) == before, kind
            tried.add(kind)
        before = after
    assert tried == set(UNDOABLE) - set(OPENINGS)


def test_undoing_a_new_call_voids_it_and_returns_its_unit_to_the_previous_call(desk):
    other = desk.open()
    desk.dispatch(other, "E1")
    opening = action("card.open", location="Wrong St", unit="E1", busy="reassign")
    card = desk.send(opening)["card"]
    desk.do("undo", action=opening["id"])
    assert [desk.card(card)[key] for key in ("disposition", "closed", "units")] == [VOID, at("15:00"), []]
    assert desk.times(other, "cleared") == [None]
    assert "already been undone" in str(desk.refused(Conflict, "undo", action=opening["id"]))


def test_undo_never_overwrites_later_work(desk):
    opening = action("card.open", location="12 Alder St")
    card = desk.send(opening)["card"]
    sending = action("unit.dispatch", card=card, unit="E1")
    editing = action("card.edit", card=card, field="priority", was="", value="1")
    desk.send(sending), desk.send(editing)
    desk.stamp(card, "E1", "arrived")
    desk.do("card.edit", card=card, field="priority", was="1", value="2")
    before = state(desk)
    for earlier in (opening, sending, editing):
        assert "cannot be undone" in str(desk.refused(Conflict, "undo", action=earlier["id"]))
    desk.refused(Invalid, "undo", action=action("x")["id"])
    assert state(desk) == before


def test_a_new_call_is_not_voided_once_anyone_has_added_to_it(desk):
    opening = action("card.open", location="12 Alder St")
    note = action("card.note", card=desk.send(opening)["card"], text="Second caller: he has a knife")
    desk.send(note)
    desk.refused(Conflict, "undo", action=opening["id"])
    desk.do("undo", action=note["id"])
    desk.do("undo", action=opening["id"])
    assert desk.cards()[0]["disposition"] == VOID
