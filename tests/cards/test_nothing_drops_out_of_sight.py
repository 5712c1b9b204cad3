"""Plays random shifts with one live desk, two offline desks, and CAD coming back and failing again.

After every step, the test checks the board as a screen that follows the live feed would show it. Which units
must be on a call is worked out from what the desks entered, never from the database. A failure prints every
step of the shift, and the same seed plays it again. DISPATCHFALLBACK_TEST_SHIFTS sets the number of seeds.
"""

import os
import random
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from types import SimpleNamespace

import pytest

from cards import questions, verifying
from cards.actions import conflicts
from cards.models import Card, RejectedAction
from cards.statuses import STATUSES
from dispatchfallback.core.actions import Refusal
from tests.outages.work import declare
from tests.support.board import Board
from tests.support.cad_return import announce, enter_into_cad, take_announcement_back
from tests.support.desk import action, add_list_rows, at

SHIFTS = int(os.environ.get("DISPATCHFALLBACK_TEST_SHIFTS", "4"))
STEPS = 120
LISTED = ("1A12", "1A14", "ENGINE 5")
UNITS = (*LISTED, "M1")
STAMPS = ("en_route", "arrived", "transporting", "at_hospital")
ON_A_CALL = ("dispatched", *STAMPS)
ASSIGNING_ACTIONS = ("unit.dispatch", "unit.join", "card.open", "card.carry", "unit.emergency")
CHECKS = ("timer.acknowledge", "unit.check")


@dataclass(frozen=True)
class Report:
    """A desk's report that a unit is on a call, or that it has left."""

    at: str
    unit: str
    card: str | None
    """None means every call other than `except_card`."""
    is_on: bool
    action: str
    except_card: str = ""
    is_a_live_check: bool = False


class Oracle:
    """Decides which units must be on which calls. The report with the latest time wins."""

    def __init__(self):
        self.reports = []

    def record(self, sent, card, known, *, is_late):
        """Record what an action says about units.

        `known` lists the units that the sender saw on the card. For a status check, it lists the unit's
        cards.
        """
        kind, unit = sent["type"], sent.get("unit") or sent.get("units")

        def add_report(unit, card, is_on, **more):
            self.reports.append(Report(sent["at"], unit, card, is_on, sent["id"], **more))

        if kind in ("card.close", "card.cancel"):
            for each in known:
                add_report(each, card, False)
        elif kind in ("unit.remove", "unit.rename") or sent.get("stamp") == "cleared":
            add_report(unit, card, False)
        elif kind == "unit.check":
            for each in () if is_late else known:
                add_report(unit, each, True, is_a_live_check=True)
        elif kind in (*ASSIGNING_ACTIONS, "unit.stamp", "unit.move", "timer.acknowledge") and unit and card:
            if not sent.get("over"):
                add_report(unit, card, True, is_a_live_check=kind in CHECKS and not is_late)
            if sent.get("busy") == "reassign":
                add_report(unit, None, False, except_card=card)

    def forget(self, sent):
        """Forget an undone action.

        If it sent a unit, also forget the unit's later live status checks there.
        """
        assignments = {
            (each.unit, each.card) for each in self.reports if each.action == sent["id"] and each.is_on
        }
        self.reports = [
            each
            for each in self.reports
            if each.action != sent["id"]
            and not (each.is_a_live_check and each.at > sent["at"] and (each.unit, each.card) in assignments)
        ]

    def on_calls(self):
        latest = {}
        for report in sorted(self.reports, key=lambda each: each.at):
            others = [card for unit, card in latest if unit == report.unit and card != report.except_card]
            latest |= {
                (report.unit, card): report.is_on for card in ([report.card] if report.card else others)
            }
        return [assignment for assignment, is_on in latest.items() if is_on]


@dataclass
class View:
    """What one desk believes: the units and statuses on each open card, and the cards that it has closed."""

    cards: dict
    closed: list = field(default_factory=list)
    held: list = field(default_factory=list)

    @classmethod
    def of(cls, board):
        cards = {
            card: {} for card in (*board.calls("waiting"), *board.calls("active"), *board.calls_in_cad())
        }
        for sign, unit in board.units().items():
            for assignment in unit["turns"]:
                cards[assignment["card"]][sign] = assignment["status"]
        return cls(cards)

    def calls_of(self, unit):
        return [card for card, units in self.cards.items() if unit in units]

    def question(self, card):
        class ShownAssignment(SimpleNamespace):
            def __str__(self):
                return self.sign

        assignments = [
            ShownAssignment(sign=sign, status_label=STATUSES[now].label)
            for sign, now in self.cards[card].items()
        ]
        return questions.before_closing(SimpleNamespace(active_assignments=assignments))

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
        self.now, self.steps_taken, self.done = datetime.fromisoformat(at("15:00")), [], []
        self.oracle, self.offline_views = Oracle(), {}
        self.cad, self.in_cad = "down", set()
        set_clock(self.now.isoformat())
        add_list_rows("units", *({"call_sign": sign} for sign in LISTED))
        add_list_rows("call-types", {"code": "ALARM", "priority": "3"}, {"code": "ROBBERY", "priority": "1"})
        declare(desk, "cad", "down")
        self.board = Board()

    def play(self):
        moves = {
            self.work_live: 8,
            self.work_offline: 9,
            self.reconnect: 1,
            self.undo: 2,
            self.change_cad_state: 2,
        }
        try:
            for _ in range(STEPS):
                self.now += timedelta(seconds=self.random.randint(1, 90))
                self.set_clock(self.now.isoformat())
                self.random.choices(list(moves), list(moves.values()))[0]()
            while self.offline_views:
                self.reconnect()
        except Exception as error:
            error.add_note("\n".join(map(str, self.steps_taken)))
            raise
        assert list(verifying.differences("default")) == []
        assert self.board.follow() == Board().follow()

    def pick(self, choices):
        return self.random.choice(list(choices))

    def step(self, view):
        """Choose an action that a dispatcher with this view might take, whether live or offline."""
        pick, unit = self.pick, self.pick(UNITS)
        card = pick([*view.cards, None] if len(view.cards) < 3 else view.cards)
        busy = {"busy": pick(("reassign", "stack"))} if view.calls_of(unit) else {}
        call = {"location": "12 Alder St", "call_type": pick(("ALARM", "ROBBERY", "shots fired", ""))}
        steps = [
            ("unit.emergency", {"unit": unit, "over": pick(("yes", "yes", ""))}),
            ("unit.duty", {"unit": unit, "duty": pick(("on", "out", "off"))}),
            ("unit.check", {"unit": unit}),
        ]
        if not busy:
            steps += [
                ("unit.busy", {"unit": unit, "activity": "Meal", "minutes": pick((None, 20))}),
                pick((("unit.available", {"unit": unit}), ("unit.move", {"unit": unit, "place": "Station"}))),
            ]
        if card is None:
            steps = [
                ("card.open", call | {"incomplete": pick(("yes", "no"))}),
                ("card.open", {"location": "Main St", "unit": unit, "stop": "yes", "plate": "4ABC1", **busy}),
            ]
            return pick(steps)
        closing = {"card": card, "confirmed": view.question(card)}
        steps += [
            ("card.note", {"card": pick([card, *view.closed]), "text": "He has a rifle"}),
            ("card.close", closing | {"disposition": "RPT"}),
            ("card.cancel", closing | {"reason": "The caller called back"}),
            ("involved.save", {"card": card, "kind": "person", "name": "Lee Madeup"}),
            pick((("card.complete", {"card": card}), ("shift.hand_over", {"to": "Pat Madeup"}))),
        ]
        if unit not in view.cards[card]:
            sending = {"card": card, "unit": unit, **busy}
            steps += [("unit.dispatch", sending), ("unit.join", sending | {"status": pick(STAMPS[:2])})] * 3
        if view.cards[card]:
            unit_fields = {"card": card, "unit": pick(view.cards[card])}
            further = ON_A_CALL[ON_A_CALL.index(view.cards[card][unit_fields["unit"]]) + 1 :]
            steps += (
                [("unit.stamp", unit_fields | {"stamp": pick(further), "was": None})] * 4 if further else []
            )
            clearing = {"stamp": "cleared", "was": None, "disposition": pick(("", "GOA"))}
            steps += [("unit.stamp", unit_fields | clearing)] * 3
            steps += [
                ("timer.acknowledge", unit_fields),
                ("unit.move", unit_fields | {"place": "Rear alley"}),
                ("unit.transport", unit_fields | {"destination": "County Jail", "start_mileage": "48213"}),
            ]
        return pick(steps)

    def live_step(self, view):
        """Choose an action that is possible only with a connection to the server."""
        pick, cards = self.pick, list(Card.objects.all())
        card, unit = pick(cards), pick(UNITS)
        on = {"card": card.number}
        name = pick(("location", "call_type", "priority"))
        value = pick({"location": ("9 Elm Ct",), "call_type": ("ALARM", "ROBBERY"), "priority": "123"}[name])
        return pick(
            [
                ("card.edit", on | {"field": name, "was": getattr(card, name), "value": value}),
                ("card.reopen", on),
                (pick(("card.attach", "card.unlink")), on | {"other": pick(cards).number}),
                ("card.hand", on | {"to": pick(("Hilltop", "Dispatch"))}),
                ("card.carry", {"location": "Mill Rd", "units": unit, "status": pick(ON_A_CALL)}),
                ("alert.resolve", on | {"kind": pick(("conflict", "changed", "raise"))}),
                *[
                    pick((("unit.remove", unit_fields), ("unit.rename", unit_fields | {"value": unit})))
                    for unit_fields in (on | {"unit": each} for each in view.cards.get(card.number, ()))
                ],
            ]
        )

    def known(self, view, sent):
        is_a_check = sent["type"] == "unit.check"
        return view.calls_of(sent["unit"]) if is_a_check else list(view.cards.get(sent.get("card"), ()))

    def send(self, sent):
        self.steps_taken.append(("live", sent))
        try:
            answer = self.desk.send(sent)
        except Refusal as refusal:
            self.steps_taken.append(f"    refused: {refusal}")
            return None
        self.steps_taken.append(f"    {answer}")
        return answer

    def work_live(self):
        view = View.of(self.board)
        kind, fields = self.live_step(view) if view.cards and self.random.random() < 0.25 else self.step(view)
        sent = action(kind, at=self.now.isoformat(), **fields)
        if answer := self.send(sent):
            self.oracle.record(sent, answer.get("card"), self.known(view, sent), is_late=False)
            self.done.append(sent)
            self.check_board()

    def undo(self):
        if self.done:
            sent = self.pick(self.done[-4:])
            if self.send(action("undo", action=sent["id"])):
                self.oracle.forget(sent)
                self.done.remove(sent)
                self.check_board()

    def work_offline(self):
        name = self.pick(("Desk A", "Desk B"))
        view = self.offline_views.setdefault(name, View.of(self.board))
        kind, fields = self.step(view)
        # Favor statuses, dispatches and closes, because those are the actions on which desks contradict each
        # other.
        for _ in range(2):
            if kind not in ("unit.stamp", "unit.dispatch", "card.close"):
                kind, fields = self.step(view)
        sent = action(kind, at=self.now.isoformat(), **fields)
        view.held.append((sent, self.known(view, sent), sent.get("card") in view.closed))
        view.apply(sent)

    def reconnect(self):
        """Send the unsent actions of one or both offline desks, interleaved in a random order."""
        names = self.random.sample(
            sorted(self.offline_views), min(len(self.offline_views), self.pick((1, 2)))
        )
        queues = {name: self.offline_views.pop(name).held for name in names}
        while waiting := [name for name in queues if queues[name]]:
            name = self.pick(waiting)
            sent, known, knew_closed = queues[name].pop(0)
            self.steps_taken.append((name, sent))
            answer = self.hand_in(
                sent, username=self.desk.user.username, position=name, knew_closed=knew_closed
            )
            self.steps_taken.append(f"    {answer}")
            if answer.get("review"):
                cause = RejectedAction.objects.get(action_id=sent["id"]).cause
                self.steps_taken.append(f"    {cause}")
                assert self.board.text("misfits")
                assert sent["type"] not in ASSIGNING_ACTIONS, cause
                assert sent.get("stamp") not in STAMPS, cause
            else:
                self.oracle.record(sent, answer["card"], known, is_late=True)
            self.check_board()

    def change_cad_state(self):
        move = self.pick(
            {
                "down": ["back"],
                "back": ["enter", "enter", "enter", "announce", "announce", "fail"],
                "announced": ["enter", "enter", "take back", "fail"],
            }[self.cad]
        )
        self.steps_taken.append(("CAD", move))
        if move == "enter" and (cards := View.of(self.board).cards):
            card = self.pick(cards)
            try:
                enter_into_cad(self.desk, card, f"C{card}")
                self.in_cad |= {
                    card,
                    *(each.number for each in Card.objects.filter(attached_to__number=card)),
                }
            except Refusal as refusal:
                self.steps_taken.append(f"    refused: {refusal}")
        elif move == "back":
            self.desk.do("cad.back")
        elif move == "announce":
            announce(self.desk)
        elif move == "take back":
            take_announcement_back(self.desk)
        elif move == "fail":
            declare(self.desk, *self.pick((("cad", "down"), ("systems", "cad"))))
            self.in_cad.clear()
        self.cad = {"back": "back", "take back": "back", "announce": "announced", "fail": "down"}.get(
            move, self.cad
        )
        self.check_board()

    def check_board(self):
        board, units = self.board, self.board.units()
        pending, active, in_cad = board.calls("waiting"), board.calls("active"), board.calls_in_cad()
        open_calls = Card.objects.filter(closed=None).values_list("number", flat=True)
        assert sorted([*pending, *active, *in_cad]) == sorted(open_calls)
        assert set(in_cad) <= (self.in_cad if self.cad == "announced" else set())
        for card in (*pending, *active):
            assert board.dues(card), f"{card} has no timer"
        for sign, unit in units.items():
            cards = [assignment["card"] for assignment in unit["turns"]]
            assert len(cards) == len(set(cards)), f"{sign} is on the same call twice"
            assert set(cards) <= {*active, *in_cad}
            if unit["status"] == "in_cad":
                assert set(cards) <= set(in_cad)
            elif cards or unit["status"] == "busy":
                assert unit["due"], f"{sign} has no timer"
        for sign, card in self.oracle.on_calls():
            assert units[sign]["status"] != "available", f"{sign} shows Available, but is on {card}"
            assert card in [assignment["card"] for assignment in units[sign]["turns"]], (
                f"{sign} is not shown on {card}"
            )


@pytest.fixture
def shift(chief, hand_in, client, set_clock, monkeypatch):
    client.force_login(chief.user)
    # The test plays a shift faster than the rate limit allows.
    monkeypatch.setattr("dispatchfallback.core.limits.ACTIONS.allows", lambda key: True)
    return lambda seed: Shift(seed, chief, hand_in, set_clock)


@pytest.mark.parametrize("seed", range(SHIFTS))
def test_no_call_and_no_unit_drops_out_of_sight(shift, seed):
    shift(seed).play()


@pytest.mark.once
@pytest.mark.parametrize("guard", ["put_back", "overrule_clear", "overrule_close"])
def test_the_random_shifts_fail_when_a_conflict_check_is_disabled(desk, shift, monkeypatch, guard):
    monkeypatch.setattr(conflicts, guard, lambda *args: False)

    def play_all():
        for seed in range(SHIFTS):
            with desk.rolled_back():
                shift(seed).play()

    with pytest.raises(AssertionError, match=r"shows Available|is not shown on"):
        play_all()
