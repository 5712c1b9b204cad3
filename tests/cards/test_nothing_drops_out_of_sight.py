"""Random shifts: a live desk, two desks that are cut off, and CAD coming back and failing again.

After every step the board is judged as a screen has it that has followed the feed. Who must be on a call is
judged from what the desks have said, and never from the database. A failure prints its shift, which the same
seed plays again. DISPATCHFALLBACK_TEST_SHIFTS sets how many seeds are played.
"""

import os
import random
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from types import SimpleNamespace

import pytest

from cards import questions, verifying
from cards.actions import conflicts
from cards.models import Card, Misfit
from cards.statuses import STATUSES
from dispatchfallback.core.actions import Refusal
from tests.outages.work import declare
from tests.support.board import Board
from tests.support.cad_return import announce, enter_into_cad, take_announcement_back
from tests.support.desk import action, at, fill

SHIFTS = int(os.environ.get("DISPATCHFALLBACK_TEST_SHIFTS", "4"))
STEPS = 120
LISTED = ("1A12", "1A14", "ENGINE 5")
UNITS = (*LISTED, "M1")
STAMPS = ("en_route", "arrived", "transporting", "at_hospital")
ON_A_CALL = ("dispatched", *STAMPS)
PUTTING_ON = ("unit.dispatch", "unit.join", "card.open", "card.carry", "unit.emergency")
CHECKS = ("timer.acknowledge", "unit.check")


@dataclass(frozen=True)
class Word:
    """Someone has said that a unit is on a call, or that it has left."""

    at: str
    unit: str
    card: str | None
    """None is every call but `but`."""
    is_on: bool
    action: str
    but: str = ""
    is_a_live_check: bool = False


class Oracle:
    """A unit is on a call if the latest word of it there, by when that was said, is that it is on it."""

    def __init__(self):
        self.words = []

    def hear(self, sent, card, knew, *, is_late):
        """`knew` has the units that the sender saw on the card, or for a check the cards of the unit."""
        kind, unit = sent["type"], sent.get("unit") or sent.get("units")

        def say(unit, card, is_on, **more):
            self.words.append(Word(sent["at"], unit, card, is_on, sent["id"], **more))

        if kind in ("card.close", "card.cancel"):
            for each in knew:
                say(each, card, False)
        elif kind in ("unit.remove", "unit.rename") or sent.get("stamp") == "cleared":
            say(unit, card, False)
        elif kind == "unit.check":
            for each in () if is_late else knew:
                say(unit, each, True, is_a_live_check=True)
        elif kind in (*PUTTING_ON, "unit.stamp", "unit.move", "timer.acknowledge") and unit and card:
            if not sent.get("over"):
                say(unit, card, True, is_a_live_check=kind in CHECKS and not is_late)
            if sent.get("busy") == "reassign":
                say(unit, None, False, but=card)

    def take_back(self, sent):
        """A unit that was never sent has not answered a status check there either."""
        turns = {(each.unit, each.card) for each in self.words if each.action == sent["id"] and each.is_on}
        self.words = [
            each
            for each in self.words
            if each.action != sent["id"]
            and not (each.is_a_live_check and each.at > sent["at"] and (each.unit, each.card) in turns)
        ]

    def on_calls(self):
        latest = {}
        for word in sorted(self.words, key=lambda each: each.at):
            others = [card for unit, card in latest if unit == word.unit and card != word.but]
            latest |= {(word.unit, card): word.is_on for card in ([word.card] if word.card else others)}
        return [turn for turn, is_on in latest.items() if is_on]


@dataclass
class View:
    """What a desk believes: each open card's units with their statuses, and the cards that it has closed."""

    cards: dict
    closed: list = field(default_factory=list)
    held: list = field(default_factory=list)

    @classmethod
    def of(cls, board):
        cards = {
            card: {} for card in (*board.calls("waiting"), *board.calls("active"), *board.calls_in_cad())
        }
        for sign, unit in board.units().items():
            for turn in unit["turns"]:
                cards[turn["card"]][sign] = turn["status"]
        return cls(cards)

    def calls_of(self, unit):
        return [card for card, units in self.cards.items() if unit in units]

    def question(self, card):
        class Turn(SimpleNamespace):
            def __str__(self):
                return self.sign

        turns = [Turn(sign=sign, status_label=STATUSES[now].label) for sign, now in self.cards[card].items()]
        return questions.before_closing(SimpleNamespace(units_on_it=turns))

    def apply(self, sent):
        kind, card, unit = sent["type"], sent.get("card", sent["id"]), sent.get("unit")
        if sent.get("busy") == "reassign":
            for other in self.calls_of(unit):
                del self.cards[other][unit]
        if kind == "card.open":
            self.cards[card] = {unit: "arrived"} if unit else {}
        elif sent.get("stamp") == "cleared":
            del self.cards[card][unit]
        elif kind in ("unit.dispatch", "unit.join", "unit.stamp"):
            self.cards[card][unit] = sent.get("stamp") or sent.get("status") or "dispatched"
        if kind in ("card.close", "card.cancel") or (sent.get("disposition") and not self.cards[card]):
            del self.cards[card]
            self.closed.append(card)


class Shift:
    def __init__(self, seed, desk, hand_in, set_clock):
        self.random, self.desk, self.hand_in, self.set_clock = random.Random(seed), desk, hand_in, set_clock
        self.now, self.story, self.done = datetime.fromisoformat(at("15:00")), [], []
        self.oracle, self.cut_off = Oracle(), {}
        self.cad, self.in_cad = "down", set()
        set_clock(self.now.isoformat())
        fill("units", *({"call_sign": sign} for sign in LISTED))
        fill("call-types", {"code": "ALARM", "priority": "3"}, {"code": "ROBBERY", "priority": "1"})
        declare(desk, "cad", "down")
        self.board = Board()

    def play(self):
        moves = {self.work_live: 8, self.work_cut_off: 9, self.reconnect: 1, self.undo: 2, self.move_cad: 2}
        try:
            for _ in range(STEPS):
                self.now += timedelta(seconds=self.random.randint(1, 90))
                self.set_clock(self.now.isoformat())
                self.random.choices(list(moves), list(moves.values()))[0]()
            while self.cut_off:
                self.reconnect()
        except Exception as error:
            error.add_note("\n".join(map(str, self.story)))
            raise
        assert list(verifying.differences("default")) == []
        assert self.board.follow() == Board().follow()

    def one(self, choices):
        return self.random.choice(list(choices))

    def step(self, view):
        """Something that a dispatcher who sees this might do, cut off or not."""
        one, unit = self.one, self.one(UNITS)
        card = one([*view.cards, None] if len(view.cards) < 3 else view.cards)
        busy = {"busy": one(("reassign", "stack"))} if view.calls_of(unit) else {}
        call = {"location": "12 Alder St", "call_type": one(("ALARM", "ROBBERY", "shots fired", ""))}
        steps = [
            ("unit.emergency", {"unit": unit, "over": one(("yes", "yes", ""))}),
            ("unit.duty", {"unit": unit, "duty": one(("on", "out", "off"))}),
            ("unit.check", {"unit": unit}),
        ]
        if not busy:
            steps += [
                ("unit.busy", {"unit": unit, "activity": "Meal", "minutes": one((None, 20))}),
                one((("unit.available", {"unit": unit}), ("unit.move", {"unit": unit, "place": "Station"}))),
            ]
        if card is None:
            steps = [
                ("card.open", call | {"incomplete": one(("yes", "no"))}),
                ("card.open", {"location": "Main St", "unit": unit, "stop": "yes", "plate": "4ABC1", **busy}),
            ]
            return one(steps)
        closing = {"card": card, "confirmed": view.question(card)}
        steps += [
            ("card.note", {"card": one([card, *view.closed]), "text": "He has a rifle"}),
            ("card.close", closing | {"disposition": "RPT"}),
            ("card.cancel", closing | {"reason": "The caller called back"}),
            ("involved.save", {"card": card, "kind": "person", "name": "Lee Madeup"}),
            one((("card.complete", {"card": card}), ("shift.hand_over", {"to": "Pat Madeup"}))),
        ]
        if unit not in view.cards[card]:
            sending = {"card": card, "unit": unit, **busy}
            steps += [("unit.dispatch", sending), ("unit.join", sending | {"status": one(STAMPS[:2])})] * 3
        if view.cards[card]:
            turn = {"card": card, "unit": one(view.cards[card])}
            further = ON_A_CALL[ON_A_CALL.index(view.cards[card][turn["unit"]]) + 1 :]
            steps += [("unit.stamp", turn | {"stamp": one(further), "was": None})] * 4 if further else []
            clearing = {"stamp": "cleared", "was": None, "disposition": one(("", "GOA"))}
            steps += [("unit.stamp", turn | clearing)] * 3
            steps += [
                ("timer.acknowledge", turn),
                ("unit.move", turn | {"place": "Rear alley"}),
                ("unit.transport", turn | {"destination": "County Jail", "start_mileage": "48213"}),
            ]
        return one(steps)

    def live_step(self, view):
        """Something that needs the server."""
        one, cards = self.one, list(Card.objects.all())
        card, unit = one(cards), one(UNITS)
        on = {"card": card.number}
        name = one(("location", "call_type", "priority"))
        value = one({"location": ("9 Elm Ct",), "call_type": ("ALARM", "ROBBERY"), "priority": "123"}[name])
        return one(
            [
                ("card.edit", on | {"field": name, "was": getattr(card, name), "value": value}),
                ("card.reopen", on),
                (one(("card.attach", "card.unlink")), on | {"other": one(cards).number}),
                ("card.hand", on | {"to": one(("Hilltop", "Dispatch"))}),
                ("card.carry", {"location": "Mill Rd", "units": unit, "status": one(ON_A_CALL)}),
                ("alert.resolve", on | {"kind": one(("conflict", "changed", "raise"))}),
                *[
                    one((("unit.remove", turn), ("unit.rename", turn | {"value": unit})))
                    for turn in (on | {"unit": each} for each in view.cards.get(card.number, ()))
                ],
            ]
        )

    def knew(self, view, sent):
        is_a_check = sent["type"] == "unit.check"
        return view.calls_of(sent["unit"]) if is_a_check else list(view.cards.get(sent.get("card"), ()))

    def send(self, sent):
        self.story.append(("live", sent))
        try:
            answer = self.desk.send(sent)
        except Refusal as refusal:
            self.story.append(f"    refused: {refusal}")
            return None
        self.story.append(f"    {answer}")
        return answer

    def work_live(self):
        view = View.of(self.board)
        kind, fields = self.live_step(view) if view.cards and self.random.random() < 0.25 else self.step(view)
        sent = action(kind, at=self.now.isoformat(), **fields)
        if answer := self.send(sent):
            self.oracle.hear(sent, answer.get("card"), self.knew(view, sent), is_late=False)
            self.done.append(sent)
            self.judge()

    def undo(self):
        if self.done:
            sent = self.one(self.done[-4:])
            if self.send(action("undo", action=sent["id"])):
                self.oracle.take_back(sent)
                self.done.remove(sent)
                self.judge()

    def work_cut_off(self):
        name = self.one(("Desk A", "Desk B"))
        view = self.cut_off.setdefault(name, View.of(self.board))
        kind, fields = self.step(view)
        # Most of the time it goes on with the units that it last saw, which is where desks contradict.
        for _ in range(2):
            if kind not in ("unit.stamp", "unit.dispatch", "card.close"):
                kind, fields = self.step(view)
        sent = action(kind, at=self.now.isoformat(), **fields)
        view.held.append((sent, self.knew(view, sent), sent.get("card") in view.closed))
        view.apply(sent)

    def reconnect(self):
        """One desk hands in what it holds, or both do, with their steps arriving in any order."""
        names = self.random.sample(sorted(self.cut_off), min(len(self.cut_off), self.one((1, 2))))
        queues = {name: self.cut_off.pop(name).held for name in names}
        while waiting := [name for name in queues if queues[name]]:
            name = self.one(waiting)
            sent, knew, knew_closed = queues[name].pop(0)
            self.story.append((name, sent))
            answer = self.hand_in(
                sent, username=self.desk.user.username, position=name, knew_closed=knew_closed
            )
            self.story.append(f"    {answer}")
            if answer.get("review"):
                cause = Misfit.objects.get(action_id=sent["id"]).cause
                self.story.append(f"    {cause}")
                assert self.board.text("misfits")
                assert sent["type"] not in PUTTING_ON, cause
                assert sent.get("stamp") not in STAMPS, cause
            else:
                self.oracle.hear(sent, answer["card"], knew, is_late=True)
            self.judge()

    def move_cad(self):
        move = self.one(
            {
                "down": ["back"],
                "back": ["enter", "enter", "enter", "announce", "announce", "fail"],
                "announced": ["enter", "enter", "take back", "fail"],
            }[self.cad]
        )
        self.story.append(("CAD", move))
        if move == "enter" and (cards := View.of(self.board).cards):
            card = self.one(cards)
            try:
                enter_into_cad(self.desk, card, f"C{card}")
                self.in_cad |= {
                    card,
                    *(each.number for each in Card.objects.filter(attached_to__number=card)),
                }
            except Refusal as refusal:
                self.story.append(f"    refused: {refusal}")
        elif move == "back":
            self.desk.do("cad.back")
        elif move == "announce":
            announce(self.desk)
        elif move == "take back":
            take_announcement_back(self.desk)
        elif move == "fail":
            declare(self.desk, *self.one((("cad", "down"), ("systems", "cad"))))
            self.in_cad.clear()
        self.cad = {"back": "back", "take back": "back", "announce": "announced", "fail": "down"}.get(
            move, self.cad
        )
        self.judge()

    def judge(self):
        board, units = self.board, self.board.units()
        pending, active, in_cad = board.calls("waiting"), board.calls("active"), board.calls_in_cad()
        open_calls = Card.objects.filter(closed=None).values_list("number", flat=True)
        assert sorted([*pending, *active, *in_cad]) == sorted(open_calls)
        assert set(in_cad) <= (self.in_cad if self.cad == "announced" else set())
        for card in (*pending, *active):
            assert board.dues(card), f"{card} has no timer"
        for sign, unit in units.items():
            cards = [turn["card"] for turn in unit["turns"]]
            assert len(cards) == len(set(cards)), f"{sign} is on one call twice"
            assert set(cards) <= {*active, *in_cad}
            if unit["status"] == "in_cad":
                assert set(cards) <= set(in_cad)
            elif cards or unit["status"] == "busy":
                assert unit["due"], f"{sign} has no timer"
        for sign, card in self.oracle.on_calls():
            assert units[sign]["status"] != "available", f"{sign} shows Available, but is on {card}"
            assert card in [turn["card"] for turn in units[sign]["turns"]], f"{sign} is not shown on {card}"


@pytest.fixture
def shift(chief, hand_in, client, set_clock, monkeypatch):
    client.force_login(chief.user)
    # A shift is played faster than any desk may work.
    monkeypatch.setattr("dispatchfallback.core.limits.ACTIONS.allows", lambda key: True)
    return lambda seed: Shift(seed, chief, hand_in, set_clock)


@pytest.mark.parametrize("seed", range(SHIFTS))
def test_no_call_and_no_unit_drops_out_of_sight(shift, seed):
    shift(seed).play()


@pytest.mark.once
@pytest.mark.parametrize("guard", ["put_back", "stops_clearing", "stops_closing"])
def test_the_shifts_notice_when_conflicts_are_not_handled(desk, shift, monkeypatch, guard):
    monkeypatch.setattr(conflicts, guard, lambda *args: False)

    def play_all():
        for seed in range(SHIFTS):
            with desk.trying():
                shift(seed).play()

    with pytest.raises(AssertionError, match=r"shows Available|is not shown on"):
        play_all()
