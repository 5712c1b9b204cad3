"""The board as parts. The page and the live feed are both built from these, so they cannot differ."""

import re
from collections import defaultdict
from collections.abc import Iterable

from django.db.models import Q
from django.template.loader import render_to_string
from django.utils.safestring import mark_safe

from cards import flags, queries
from cards.models import Assignment, Card, Unit
from cards.vocabulary import STAMPS
from dispatchfallback.core.journal import Subject
from dispatchfallback.core.live.feeds import Feed, Part
from dispatchfallback.core.models import User
from dispatchfallback.core.roles import Permission
from outages.models import Outage
from outages.queries import open_outage

# Watchers get no buttons, and no free text, where callers' details could be.
WORKERS, WATCHERS = "workers", "watchers"
URGENT_PRIORITIES = ("0", "1", "P0", "P1")


def audience_of(user: User) -> str:
    return WORKERS if user.may(Permission.WORK_CARDS) else WATCHERS


def whole(audience: str) -> list[Part]:
    outage = open_outage()
    cards = queries.whole_cards().filter(outage=outage, closed=None)
    return [
        _banner(outage),
        *(_card(card, audience) for card in cards),
        *_units(Unit.objects.filter(outage=outage), audience),
    ]


def changed(audience: str, subjects: set[Subject]) -> list[Part]:
    outage = open_outage()
    names: dict[str, list[str]] = defaultdict(list)
    for kind, name in subjects:
        names[kind].append(name)
    parts = [_banner(outage)] if names["outage"] else []
    cards = queries.whole_cards().filter(outage=outage, number__in=names["card"])
    parts += [Part(f"call-{card}") if card.closed else _card(card, audience) for card in cards]
    # Closing or reopening a card can also free or occupy a unit that it does not stamp.
    on_cards = [unit.unit_id for card in cards for unit in card.units_on_it]
    units = Unit.objects.filter(Q(call_sign__in=names["unit"]) | Q(pk__in=on_cards), outage=outage)
    gone = set(names["unit"]) - {unit.call_sign for unit in units}
    return [*parts, *_units(units, audience), *(Part(_unit_id(call_sign)) for call_sign in sorted(gone))]


FEED = Feed(Permission.WATCH_BOARD, audience_of, whole, changed)


def _part(template: str, element_id: str, region: str, order: str, **context: object) -> Part:
    html = render_to_string(template, {"id": element_id, "order": order, **context})
    return Part(element_id, region, order, mark_safe(html.strip()))


def _banner(outage: Outage | None) -> Part:
    return _part("outages/banner.html", "outage-banner", "outage", "", outage=outage)


def _card(card: Card, audience: str) -> Part:
    units = card.units_on_it
    order = f"{int(card.received.timestamp()):011}.{card.pk:09}"
    if not units:
        order = f"{_sort_key(card.priority) or 'z'} {order}"
    return _part(
        "cards/call.html",
        f"call-{card}",
        "active" if units else "waiting",
        order,
        card=card,
        units=units,
        urgent=card.priority.upper() in URGENT_PRIORITIES,
        flags=flags.flags_of(card),
        note=next((note for note in reversed(card.notes.all()) if not note.struck), None),
        works=audience == WORKERS,
    )


def _units(units: Iterable[Unit], audience: str) -> list[Part]:
    units = list(units)
    calls: dict[int | None, list[Assignment]] = defaultdict(list)
    for assignment in queries.unfinished_assignments().filter(unit__in=units):
        calls[assignment.unit_id].append(assignment)
    parts = []
    for unit in units:
        # Of stacked calls, the unit is shown on the one that it has got furthest with.
        ranked = sorted(calls[unit.pk], key=lambda each: -list(STAMPS).index(each.status))
        context = {
            "unit": unit,
            "on": next(iter(ranked), None),
            "stacked": ranked[1:],
            "works": audience == WORKERS,
        }
        parts.append(
            _part("cards/unit.html", _unit_id(unit.call_sign), "units", _sort_key(unit.call_sign), **context)
        )
    return parts


def _unit_id(call_sign: str) -> str:
    return f"unit-{call_sign.encode().hex()}"


def _sort_key(text: str) -> str:
    """Puts E2 before E10. It is hexadecimal so that browsers sort it exactly as we do."""
    padded = re.sub(r"[0-9]+", lambda digits: digits[0].zfill(6), text.upper())
    return f"{padded} {text.upper()}".strip().encode().hex()
