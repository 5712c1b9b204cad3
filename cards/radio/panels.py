"""Relays, roll calls and signals as parts of live pages."""

from collections.abc import Iterator

from django.db.models import Q

from cards import copies, duty, involved, queries, subjects, timers
from cards.models import Relay, RollCall, RollEntry, Signal
from cards.radio.channels import SIDES, Split
from cards.radio.gaps import Gaps
from cards.radio.missing import Missing
from cards.reference import Reference
from cards.vocabulary import POSITIONS, natural_order
from dispatchfallback.core.live.feeds import Audience, Names, Part, needs_drawing, rendered
from outages import subjects as outage_subjects
from outages.procedures import library
from outages.queries import on_screen

MAX_UNITS_SHOWN = 20


def alerts(audience: Audience, names: Names) -> Iterator[Part]:
    """Draws the radio alerts that every screen shows: closed channels, and units that have not been heard."""
    if needs_drawing(names, subjects.SIGNAL, subjects.ROLL_CALL):
        outage = on_screen()
        signals = list(
            Signal.objects.filter(Q(lifted=None) | Q(unread=True), card__outage=outage).select_related("card")
        )
        closed = sum(not signal.lifted for signal in signals)
        rows = [
            (each, "[" in each.current_script and Gaps(Reference().radio, each.current_script).as_json)
            for each in signals
        ]
        yield rendered(
            "cards/signals.html", "signals", "alerts", "1", signals=rows, closed=closed, audience=audience
        )
        entries = list(
            RollEntry.objects.filter(roll_call=RollCall.objects.filter(outage=outage).last()).exclude(
                result="heard"
            )
        )
        missing = Missing(entries)
        context = {
            "missing": missing.entries,
            "facts_json": missing.as_json,
            "uncalled": len(entries) - len(missing.entries),
            "audience": audience,
        }
        yield rendered("cards/roll_call_alert.html", "unheard", "alerts", "2", **context)


def relays(audience: Audience, names: Names) -> Iterator[Part]:
    if audience.works and needs_drawing(names, subjects.RELAY):
        outage = on_screen()
        known = list(Relay.objects.filter(outage=outage))
        taken = {relay.name.casefold() for relay in known}
        spare = [name for name in library.relay_locations() if name.casefold() not in taken]
        yield rendered(
            "cards/relays.html", "relays", "relays", relays=known, spare=spare, positions=POSITIONS
        )


def roll(audience: Audience, names: Names) -> Iterator[Part]:
    if not needs_drawing(names, subjects.ROLL_CALL):
        return
    call = RollCall.objects.filter(outage=on_screen()).last()
    entries = list(RollEntry.objects.filter(roll_call=call))
    heard = sum(entry.result == RollEntry.Result.HEARD for entry in entries)
    yield rendered(
        "cards/roll_head.html", "roll-head", "roll_head", call=call, heard=heard, total=len(entries)
    )
    for entry in entries:
        if names is None or entry.call_sign in names[subjects.ROLL_CALL]:
            name = f"roll-{entry.call_sign.encode().hex()}"
            yield rendered(
                "cards/roll_entry.html", name, "roll", natural_order(entry.call_sign), entry=entry, call=call
            )


def relayed_calls(audience: Audience, names: Names) -> Iterator[Part]:
    """Draws the calls of every relay. Each relay's phone shows only its own."""
    outage, reference = on_screen(), Reference()
    for card in queries.on_the_board(
        outage.number if outage else None, None if names is None else names[subjects.CARD]
    ):
        if card.closed or card.off_board or not (card.handoff and card.handoff.relay):
            yield from (Part(f"relayed-{card}"), Part(f"copy-{card}"))
            continue
        is_new, is_changed = not card.handoff.received, "changed" in (card.alerts or {})
        # New and changed calls come first, and then those with no unit.
        need = 0 if is_new or is_changed else 2 if card.active_assignments else 1
        rank, spelling = reference.board_rank(card.priority)
        yield copies.of_card(card, reference)
        yield rendered(
            "cards/relayed_call.html",
            f"relayed-{card}",
            "relayed",
            f"{need} {rank:04} {spelling} {card.handoff.pk:09}",
            card=card,
            urgent=reference.treated_as(card.priority).urgent,
            assignments=[
                (assignment, timers.assignment_due(assignment, reference))
                for assignment in card.active_assignments[:MAX_UNITS_SHOWN]
            ],
            involved=involved.lines_of(card.involved),
            call_type=reference.call_type(card.call_type),
            hazards=reference.hazards.at(card.location),
        )


def channels(audience: Audience, names: Names) -> Iterator[Part]:
    if not needs_drawing(names, subjects.UNIT, subjects.ROLL_CALL, outage_subjects.OUTAGE):
        return
    outage, reference = on_screen(), Reference()
    number = outage.number if outage else None
    split, groups = Split.of(number, reference), []
    if split:
        units = [unit for unit in duty.board_units(number, reference).values() if unit.duty != "off"]
        units.sort(key=lambda unit: natural_order(unit.call_sign))
        missing = Missing.of(number)
        groups = [
            (
                split.names.get(side, ""),
                split.districts.get(side, ""),
                [(unit, missing.mark(unit.call_sign)) for unit in units if split.side_of(unit) == side],
            )
            for side in ("", *SIDES)
        ]
    yield rendered(
        "cards/channels.html",
        "channels",
        "channels",
        split=split,
        groups=groups,
        radio=reference.radio,
        outage=outage,
    )
