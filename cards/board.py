"""The board as parts. The page and the live feed are both built from these, so they cannot differ."""

from collections import defaultdict
from collections.abc import Iterable

from django.db.models import QuerySet

from cards import duty, flags, queries, timers
from cards.models import Card, Lookout, NextReportNumber
from cards.reference import Reference
from cards.vocabulary import natural_order
from dispatchfallback.core.journal import Subject
from dispatchfallback.core.live.feeds import Feed, Part, rendered
from dispatchfallback.core.models import User
from dispatchfallback.core.roles import Permission
from outages.queries import open_outage

# Watchers get no buttons, and no free text, where callers' details could be.
WORKERS, WATCHERS = "workers", "watchers"


def audience_of(user: User) -> str:
    return WORKERS if user.may(Permission.WORK_CARDS) else WATCHERS


def whole(audience: str) -> list[Part]:
    board = _Board(audience)
    return [
        *board.banner(),
        *board.lookouts(Lookout.objects.filter(cancelled=False)),
        *map(board.card, queries.whole_cards().filter(outage=board.number, closed=None)),
        *map(board.unit, duty.standings(board.number, board.reference).values()),
    ]


def changed(audience: str, subjects: set[Subject]) -> list[Part]:
    board = _Board(audience)
    names: dict[str, list[str]] = defaultdict(list)
    for kind, name in subjects:
        names[kind].append(name)
    cards = queries.whole_cards().filter(outage=board.number, number__in=names["card"])
    # Closing or reopening a card can also free or occupy a unit that it does not stamp.
    call_signs = {
        *names["unit"],
        *(turn.call_sign for card in cards for turn in card.units_on_it if turn.unit),
    }
    units = duty.standings(board.number, board.reference, call_signs)
    return [
        *(board.banner() if names["outage"] else []),
        *board.lookouts(Lookout.objects.filter(added_by__in=names["lookout"])),
        *map(board.card, cards),
        *(board.unit(units[name]) if name in units else Part(_unit_id(name)) for name in sorted(call_signs)),
    ]


FEED = Feed(Permission.WATCH_BOARD, audience_of, whole, changed)
WALL_FEED = Feed(Permission.WATCH_BOARD, lambda user: WATCHERS, whole, changed)


class _Board:
    def __init__(self, audience: str) -> None:
        self.works, self.reference, self.outage = audience == WORKERS, Reference(), open_outage()
        self.number = self.outage.number if self.outage else None

    def banner(self) -> Iterable[Part]:
        yield rendered("outages/banner.html", "outage-banner", "outage", outage=self.outage)
        if self.works:
            upcoming = NextReportNumber.objects.filter(outage=self.number).first()
            yield rendered("cards/next_number.html", "next-number", "numbers", number=upcoming)

    def lookouts(self, lookouts: QuerySet[Lookout]) -> Iterable[Part]:
        for each in lookouts if self.works else ():
            name, newest_first = f"lookout-{each.added_by}", f"{10**9 - each.pk:09}"
            yield (
                Part(name)
                if each.cancelled
                else rendered("cards/lookout.html", name, "lookouts", newest_first, lookout=each)
            )

    def card(self, card: Card) -> Part:
        if card.closed:
            return Part(f"call-{card}")
        turns, priority = card.units_on_it, self.reference.priority(card.priority)
        call_type = self.reference.call_type(card.call_type)
        order = f"{int(card.received.timestamp()):011}.{card.pk:09}"
        if not turns:
            rank = 1000 if priority.rank is None else priority.rank
            order = f"{rank:04} {natural_order(card.priority) or 'z'} {order}"
        return rendered(
            "cards/call.html",
            f"call-{card}",
            "active" if turns else "waiting",
            order,
            card=card,
            call_type=call_type,
            turns=[(turn, timers.welfare_due(turn, priority)) for turn in turns],
            due=timers.waiting_due(card, priority),
            urgent=priority.urgent,
            hazards=self.reference.hazards.at(card.location),
            flags=flags.flags_of(card, self.reference),
            note=next((note for note in reversed(card.notes.all()) if not note.struck), None),
            works=self.works,
        )

    def unit(self, unit: duty.Standing) -> Part:
        region = "busy" if unit.turns else "free" if unit.is_free else "away"
        # Out of service comes before off duty, which nobody is waiting for.
        order = f"{'z' if region == 'away' and unit.duty == 'off' else ''}{natural_order(unit.call_sign)}"
        on = unit.turns[0] if unit.turns else None
        return rendered(
            "cards/unit.html", _unit_id(unit.call_sign), region, order, unit=unit, on=on, works=self.works
        )


def _unit_id(call_sign: str) -> str:
    return f"unit-{call_sign.encode().hex()}"
