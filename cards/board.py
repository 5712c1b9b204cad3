"""The board's calls, units and lookouts, as parts of live pages."""

from collections.abc import Callable, Iterator
from datetime import timedelta

from django.db.models import Q, QuerySet

from cards import duty, flags, queries, timers
from cards.actions.signals import no_units_script
from cards.models import Card, Lookout, NextReportNumber, Numbering, ReportNumber
from cards.radio.channels import Split
from cards.reference import Reference
from cards.vocabulary import natural_order
from dispatchfallback.core import prepared
from dispatchfallback.core.live.feeds import Audience, Names, Part, rendered
from outages.queries import on_screen

# How long a card that was passed on may go unacknowledged before dispatch is alerted.
HANDOFF_PATIENCE = timedelta(minutes=1)


def lookouts(audience: Audience, names: Names) -> Iterator[Part]:
    if not audience.works or (names is not None and not names["lookout"]):
        return
    outage = on_screen()
    # A real lookout stays up through a drill.
    shown = Lookout.objects.filter(Q(outage__is_drill=False) | Q(outage=outage)).select_related("outage")
    for each in (
        shown.filter(cancelled=False) if names is None else shown.filter(added_by__in=names["lookout"])
    ):
        name, newest_first = f"lookout-{each.added_by}", f"{10**9 - each.pk:09}"
        yield (
            Part(name)
            if each.cancelled
            else rendered("cards/lookout.html", name, "lookouts", newest_first, lookout=each, outage=outage)
        )


def next_number(audience: Audience, names: Names) -> Iterator[Part]:
    if audience.works and (names is None or names["outage"]):
        yield rendered(
            "cards/next_number.html", "next-number", "numbers", number=NextReportNumber.usable(on_screen())
        )


def suspension(audience: Audience, names: Names) -> Iterator[Part]:
    if audience.works and (names is None or names["facts"]):
        is_suspended = Numbering.current().is_suspended
        issued = ReportNumber.objects.filter(card__outage__is_drill=False).order_by("pk")
        context = {"is_suspended": is_suspended, "last": is_suspended and issued.last()}
        yield rendered(
            "cards/suspended.html", "suspended", "alerts", "4", commands=audience.commands, **context
        )


def in_cad(audience: Audience, names: Names) -> Iterator[Part]:
    """Open calls that have left the board. The room may still be on cards, so they stay within reach."""
    if audience.works and (names is None or names["in_cad"] or any(map(_is_in_cad, names["card"]))):
        handed = Card.objects.filter(outage=on_screen(), closed=None, in_cad=True).order_by().only("number")
        yield rendered("cards/in_cad.html", "in-cad", "alerts", "8", cards=sorted(handed, key=str))


@prepared.query
def _is_in_cad(number: str) -> QuerySet[Card, tuple[int]]:
    return Card.objects.filter(number=number, in_cad=True).values_list("pk")


def calls_and_units(audience: Audience, names: Names) -> Iterator[Part]:
    board = _Board(audience.works)
    return board.parts(names, board.card)


def at_a_glance(audience: Audience, names: Names) -> Iterator[Part]:
    """Waiting calls and the units, with no buttons."""
    board = _Board(works=False)
    return board.parts(names, lambda card: Part(f"call-{card}") if card.units_on_it else board.card(card))


class _Board:
    def __init__(self, works: bool) -> None:
        outage = on_screen()
        self.works, self.reference, self.number = works, Reference(), outage.number if outage else None
        self.split = Split.of(self.number)

    def parts(self, names: Names, draw_card: Callable[[Card], Part]) -> Iterator[Part]:
        cards = queries.on_the_board(self.number, None if names is None else names["card"])
        yield from map(draw_card, cards)
        # Closing or reopening a card can also free or occupy a unit that it does not stamp.
        on_cards = (turn.call_sign for card in cards for turn in card.units_on_it if turn.unit)
        call_signs = None if names is None else {*names["unit"], *on_cards}
        units = duty.standings(self.number, self.reference, call_signs)
        for name in sorted(call_signs or units):
            yield self.unit(units[name]) if name in units else Part(_unit_id(name))

    def card(self, card: Card) -> Part:
        if card.closed or card.in_cad:
            return Part(f"call-{card}")
        turns, priority = card.units_on_it, self.reference.priority(card.priority)
        radio = self.reference.radio if priority.urgent and self.works else None
        order = f"{int(card.received.timestamp()):011}.{card.pk:09}"
        if not turns:
            rank, spelling = self.reference.rank(card.priority)
            order = f"{rank:04} {spelling} {order}"
        is_due_a_signal = not card.signalled and any(turn.status == "arrived" for turn in turns)
        return rendered(
            "cards/call.html",
            f"call-{card}",
            "active" if turns else "waiting",
            order,
            card=card,
            call_type=self.reference.call_type(card.call_type),
            turns=[(turn, timers.welfare_due(turn, priority)) for turn in turns],
            due=timers.waiting_due(card, priority),
            handoff_due=card.handoff
            and not card.handoff.received
            and card.handoff.relayed + HANDOFF_PATIENCE,
            urgent=priority.urgent,
            radio=radio,
            is_due_a_signal=is_due_a_signal,
            no_units_script=radio and not card.units and not card.broadcast and no_units_script(radio, card),
            channel=self.split and self.split.names.get(self.split.side_of_district(card.district)),
            hazards=self.reference.hazards.at(card.location),
            flags=flags.flags_of(card, self.reference),
            note=next((note for note in reversed(card.notes.all()) if not note.struck), None),
            works=self.works,
        )

    def unit(self, unit: duty.Standing) -> Part:
        region = "busy" if unit.turns else "free" if unit.is_free else "away"
        # Out of service comes before off duty, which nobody is waiting for.
        order = f"{'z' if region == 'away' and unit.duty == 'off' else ''}{natural_order(unit.call_sign)}"
        return rendered(
            "cards/unit.html",
            _unit_id(unit.call_sign),
            region,
            order,
            unit=unit,
            on=unit.turns[0] if unit.turns else None,
            channel=self.split and self.split.names.get(self.split.side_of(unit)),
            works=self.works,
        )


def _unit_id(call_sign: str) -> str:
    return f"unit-{call_sign.encode().hex()}"
