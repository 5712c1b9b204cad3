"""The board's calls, units, alerts and BOLOs, as parts of live pages."""

import json
from collections.abc import Callable, Iterator
from datetime import timedelta

from django.db.models import Q, QuerySet

from cards import copies, duty, flags, queries, subjects, timers
from cards.actions import alerts, no_units, shifts
from cards.actions.signals import no_units_script
from cards.models import Bolo, Card, NextReportNumber, Numbering, ReportNumber
from cards.radio.channels import Split
from cards.radio.gaps import Gaps
from cards.reference import Reference
from cards.vocabulary import DISPATCH, natural_order
from dispatchfallback.core import journal, prepared
from dispatchfallback.core.live.feeds import Audience, Names, Part, needs_drawing, rendered
from outages import subjects as outage_subjects
from outages.queries import on_screen

# How long a handoff may go unacknowledged before dispatch is alerted.
HANDOFF_TIMEOUT = timedelta(minutes=1)
# A row has room for this many units. If a call has more, the row shows a count of the rest.
MAX_CHIPS = 4
MAX_HANDOVERS = 5
# A channel is closed when an officer is in danger, so calls in these disciplines do not suggest a signal.
NOT_POLICE = ("EMS", "FIRE", "MEDICAL")


def bolos(audience: Audience, names: Names) -> Iterator[Part]:
    if not audience.works or not needs_drawing(names, subjects.BOLO):
        return
    outage = on_screen()
    # A real BOLO stays up during a drill.
    bolos = Bolo.objects.filter(Q(outage__is_drill=False) | Q(outage=outage)).select_related("outage")
    for bolo in (
        bolos.filter(cancelled=False) if names is None else bolos.filter(added_by__in=names[subjects.BOLO])
    ):
        name, newest_first = f"lookout-{bolo.added_by}", f"{10**9 - bolo.pk:09}"
        yield (
            Part(name)
            if bolo.cancelled
            else rendered("cards/bolo.html", name, "lookouts", newest_first, bolo=bolo, outage=outage)
        )


def next_number(audience: Audience, names: Names) -> Iterator[Part]:
    if audience.works and needs_drawing(names, outage_subjects.OUTAGE):
        yield rendered(
            "cards/next_number.html", "next-number", "numbers", number=NextReportNumber.usable(on_screen())
        )


def suspension(audience: Audience, names: Names) -> Iterator[Part]:
    """Draws the alert that says a restore has suspended report numbers."""
    if audience.works and needs_drawing(names, outage_subjects.PLACEHOLDERS):
        is_suspended = Numbering.current().is_suspended
        issued = ReportNumber.objects.filter(card__outage__is_drill=False).order_by("pk")
        context = {"is_suspended": is_suspended, "last": is_suspended and issued.last()}
        yield rendered(
            "cards/suspended.html", "suspended", "alerts", "4", commands=audience.commands, **context
        )


def in_cad(audience: Audience, names: Names) -> Iterator[Part]:
    """Draws links to the open calls that left the board when dispatch went back to CAD."""
    if audience.works and (
        names is None or names[subjects.CALLS_IN_CAD] or any(map(_is_off_board, names[subjects.CARD]))
    ):
        cards = Card.objects.filter(outage=on_screen(), closed=None, off_board=True).order_by().only("number")
        yield rendered("cards/in_cad.html", "in-cad", "alerts", "8", cards=sorted(cards, key=str))


@prepared.query
def _is_off_board(number: str) -> QuerySet[Card, tuple[int]]:
    return Card.objects.filter(number=number, off_board=True).values_list("pk")


def card_alerts(audience: Audience, names: Names) -> Iterator[Part]:
    """Draws each card's alerts. A closed card can have an alert too, such as for a late note."""
    if not audience.works or not needs_drawing(names, subjects.ALERT):
        return
    # A real card's alert stays up during a drill, and after its outage ends.
    cards = Card.objects.filter(Q(outage__is_drill=False) | Q(outage=on_screen())).order_by()
    if audience.only_present:
        cards = cards.filter(outage__ended=None)
    for card in (
        cards.filter(alerts__isnull=False)
        if names is None
        else cards.filter(number__in=names[subjects.ALERT])
    ):
        for kind in (*alerts.KINDS, no_units.KIND):
            name, alert = f"alert-{kind}-{card}", (card.alerts or {}).get(kind)
            template = "cards/no_units_alert.html" if kind == no_units.KIND else "cards/card_alert.html"
            yield (
                rendered(template, name, "alerts", name, card=card, kind=kind, alert=alert)
                if alert
                else Part(name)
            )


def handover(audience: Audience, names: Names) -> Iterator[Part]:
    if audience.works and needs_drawing(names, subjects.HANDOVER):
        outage = on_screen()
        entries = journal.about(shifts.HANDOVERS).filter(outage=outage.number if outage else 0).reverse()
        yield rendered("cards/handovers.html", "handovers", "handovers", entries=entries[:MAX_HANDOVERS])


def lists_for_browsers(audience: Audience, names: Names) -> Iterator[Part]:
    if names is None:
        yield copies.of_lists(Reference())


def calls_and_units(audience: Audience, names: Names) -> Iterator[Part]:
    board = _Board(audience.works)
    return board.parts(names, board.row_and_copy)


def pending_calls_and_units(audience: Audience, names: Names) -> Iterator[Part]:
    """Draws only the pending calls and the units, for pages other than the board."""
    board = _Board(audience.works)
    return board.parts(
        names, lambda card: [Part(f"call-{card}") if card.active_assignments else board.row(card)]
    )


class _Board:
    """Draws the rows of calls and units. `works` is false for viewers, who must not see private text."""

    def __init__(self, works: bool) -> None:
        outage = on_screen()
        self.works, self.reference, self.number = works, Reference(), outage.number if outage else None
        self.split = Split.of(self.number, self.reference)

    def parts(self, names: Names, draw_card: Callable[[Card], list[Part]]) -> Iterator[Part]:
        for card in queries.on_the_board(self.number, None if names is None else names[subjects.CARD]):
            yield from draw_card(card)
        call_signs = None if names is None else names[subjects.UNIT]
        units = duty.board_units(self.number, self.reference, call_signs)
        for name in sorted(call_signs or units):
            yield self.unit(units[name]) if name in units else Part(_unit_id(name))

    def row_and_copy(self, card: Card) -> list[Part]:
        return [self.row(card), *([copies.of_card(card, self.reference)] if self.works else [])]

    def row(self, card: Card) -> Part:
        if card.closed or card.off_board:
            return Part(f"call-{card}")
        reference, assignments = self.reference, card.active_assignments
        priority = reference.treated_as(card.priority)
        lacks_priority = reference.lacks_priority(card.priority)
        radio = reference.radio if priority.urgent and not lacks_priority and self.works else None
        call_type = reference.call_type(card.call_type)
        rank, spelling = reference.board_rank(card.priority)
        received = f"{int(card.received.timestamp()):011}.{card.pk:09}"
        dues = [timers.assignment_due(assignment, reference) for assignment in assignments]
        chip_count = len(assignments) if len(assignments) <= MAX_CHIPS else MAX_CHIPS - 1
        handoff = card.handoff if card.handoff and card.handoff.to != DISPATCH else None
        # A Code 10 is suggested once, and again if the unit that it brought has been taken off the call.
        was_tried = no_units.in_effect(card) or (card.broadcast and not card.units)
        script = (
            no_units_script(radio, card)
            if radio and not (assignments or card.is_answered or was_tried)
            else ""
        )
        return rendered(
            "cards/call.html",
            f"call-{card}",
            "active" if assignments else "waiting",
            f"{rank:04} {spelling} {received}",
            card=card,
            received=received,
            call_type=call_type,
            assignments=list(zip(assignments, dues, strict=True))[:chip_count],
            more=len(assignments) - chip_count,
            more_due=min(filter(None, dues[chip_count:]), default=None),
            due=timers.pending_due(card, priority),
            handoff=handoff,
            handoff_due=handoff and not handoff.received and handoff.relayed + HANDOFF_TIMEOUT,
            urgent=priority.urgent,
            lacks_priority=lacks_priority,
            radio=radio,
            is_due_a_signal=radio
            and not card.signalled
            and not (call_type and call_type.discipline.upper() in NOT_POLICE)
            and any(assignment.status == "arrived" for assignment in assignments),
            no_units_script=script,
            gaps="[" in script and Gaps(radio, script).as_json,
            channel=self.split and self.split.names.get(self.split.side_of_district(card.district)),
            hazards=reference.hazards.at(card.location),
            flags=flags.by_kind(flags.flags_of(card, reference)),
            note=next((note for note in reversed(card.notes.all()) if not note.struck), None),
            works=self.works,
        )

    def unit(self, unit: duty.BoardUnit) -> Part:
        # A page shows the three regions as one list, so a unit keeps its place whatever its status.
        region = "busy" if unit.assignments else "free" if unit.is_free else "away"
        names = self.reference.unit_grouping
        group = " · ".join(filter(None, (unit.details[name] for name in names)))
        facts = copies.of_unit(unit, self.reference, is_private=self.works)
        return rendered(
            "cards/unit.html",
            _unit_id(unit.call_sign),
            region,
            f"{_group_order(group)} {natural_order(unit.call_sign)}",
            unit=unit,
            kind=region,
            group=group,
            facts=facts,
            facts_json=json.dumps(facts, ensure_ascii=False, separators=(",", ":")),
            channel=self.split and self.split.names.get(self.split.side_of(unit)),
            works=self.works,
        )


def _group_order(group: str) -> str:
    """Sorts police first, since most centers have more police units than others, and ungrouped units last."""
    return f"{0 if group.upper().startswith(('POLICE', 'LAW')) else 1 if group else 2}{natural_order(group)}"


def _unit_id(call_sign: str) -> str:
    return f"unit-{call_sign.encode().hex()}"
