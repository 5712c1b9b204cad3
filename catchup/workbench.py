"""The live feed of the catch-up workbench, and the parts of the page that it draws."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import pairwise
from statistics import mean

from django.db.models import Max, Q, QuerySet

from cards import board, feeds, panel
from cards import queries as card_queries
from cards import subjects as card_subjects
from cards.actions.cad_return import is_back_on_cad
from cards.fields import FIELDS
from cards.reference import Reference
from cards.statuses import STAMP_HEADINGS, STAMPS
from catchup import queries, subjects
from catchup.cad.calls import call_of, cards_of, differences
from catchup.cad.sheets import STILL_OPEN, kind_of, sheet_of
from catchup.models import Batch, Entry, StoredProfile
from catchup.wording import kind_label, left_out_steps, plain_step
from dispatchfallback.core import barcodes
from dispatchfallback.core.live.feeds import Audience, Feed, Names, Part, needs_drawing, rendered
from dispatchfallback.core.models import Agency
from dispatchfallback.core.roles import Permission
from outages import checklist, panels
from outages import queries as outage_queries
from outages import subjects as outage_subjects
from outages.models import Outage

MAX_QUEUED_SHOWN = 30
MAX_RECENT_SHOWN = 8
PACE_SAMPLE = 20
# A longer pause between two entries counts as a break, and is left out of the pace.
LONGEST_PAUSE = timedelta(minutes=10)
# The workbench shows one of these instead of `STILL_OPEN`, which the exports must keep word for word.
STAYS_ON_THE_BOARD = (
    "This call is still open. It stays on this board until CAD is announced as back, and any change here "
    "returns to the queue as a correction. After the announcement, work the call in CAD and close it there."
)
LEAVES_THE_BOARD = (
    "This call is still open. CAD has been announced as back, so the call is off this board once it is "
    "entered. Work it in CAD, and close it there when its units clear."
)
STAYS_UNTIL_CLOSED = (
    "This call is still open. CAD was not declared down, so the call stays on this board until it is closed "
    "here. Any change here returns to the queue as a correction."
)


def return_steps(audience: Audience, names: Names) -> Iterator[Part]:
    """Yield the checklist for each CAD failure that has been restored."""
    if needs_drawing(names, outage_subjects.OUTAGE, outage_subjects.LOG, outage_subjects.PLACEHOLDERS):
        desk = checklist.ChecklistBuilder()
        for failure in outage_queries.cad_failures(outage_queries.on_screen()):
            if failure.restored and (lines := desk.lines(failure)):
                yield panels.failure_panel(failure, lines, Audience(works=True))


def queue(audience: Audience, names: Names) -> Iterator[Part]:
    """Yield the progress bar, the queue, the batches, and a panel for each claimed card."""
    if not needs_drawing(names, card_subjects.CARD, subjects.QUEUE, outage_subjects.OUTAGE):
        return
    outage, reference = outage_queries.on_screen(), Reference()
    entries = queries.workbench_entries(outage)
    claimed = list(entries.exclude(desk=""))
    waiting = queries.unclaimed(entries)
    ahead = list(waiting[:MAX_QUEUED_SHOWN])
    cards = card_queries.whole_cards().in_bulk([entry.pk for entry in ahead])
    calls = [call_of(cards[entry.pk], reference) for entry in ahead]
    rows = [
        (entry, kind_label(kind_of(call, entry.sent), call), call)
        for entry, call in zip(ahead, calls, strict=True)
    ]
    yield _progress(outage, entries, audience)
    yield rendered(
        "catchup/queue.html",
        "queue",
        "queue",
        claimed=claimed,
        rows=rows,
        more=waiting.count() - len(ahead),
        recent=entries.filter(state__in=("entered", "excused"))
        .annotate(was_sent=Q(sent__isnull=False))
        .defer("sent")
        .order_by("-settled", "-pk")[:MAX_RECENT_SHOWN],
    )
    batches = Batch.objects.filter(Q(outage=outage) | Q(state=Batch.State.OUT, outage__is_drill=False))
    yield rendered(
        "catchup/batches.html", "batches", "batches", batches=batches.defer("content"), outage=outage
    )
    changed = None if names is None else set(names[card_subjects.CARD])
    yield from (Part(f"entry-{number}") for number in sorted((changed or set()) - set(map(str, claimed))))
    # What an open call's panel says depends on whether CAD's return has been announced.
    redraws_open_calls = needs_drawing(names, outage_subjects.OUTAGE)
    yield from (
        _claimed_card(entry, reference)
        for entry in claimed
        if changed is None or str(entry) in changed or (redraws_open_calls and not entry.card.closed)
    )


def _progress(outage: Outage | None, entries: QuerySet[Entry], audience: Audience) -> Part:
    outage_entries = Entry.objects.filter(card__outage=outage)
    counts = queries.counts(entries.filter(Q(card__outage=outage) | Q(state__in=Entry.QUEUED_STATES)))
    remaining, done = counts["waiting"] + counts["changed"], counts["entered"] + counts["excused"]
    by_hand = (
        outage_entries.filter(state="entered", batch=None)
        .order_by("-settled")
        .values_list("settled", flat=True)
    )
    pauses = [later - earlier for later, earlier in pairwise(filter(None, by_hand[:PACE_SAMPLE]))]
    pace = [pause.total_seconds() for pause in pauses if pause <= LONGEST_PAUSE]
    failures = outage_queries.cad_failures(outage)
    is_only_radio = bool(outage and outage.declared and not failures)
    return rendered(
        "catchup/progress.html",
        "progress",
        "progress",
        outage=outage,
        counts=counts,
        left=remaining,
        done=done,
        total=remaining + done + counts["batched"],
        minutes=max(1, round(remaining * mean(pace) / 60)) if remaining and len(pace) > 1 else None,
        is_down=any(not failure.restored for failure in failures),
        is_undeclared=outage and not outage.declared and not outage.is_awaited,
        suggested_skip_reason="CAD was not declared down" if is_only_radio else "",
        seen=outage_entries.aggregate(last=Max("card__entered"))["last"],
        commands=audience.commands,
    )


def _open_call_step(outage: Outage) -> str:
    if is_back_on_cad(outage):
        return LEAVES_THE_BOARD
    is_only_radio = outage.declared and not outage_queries.cad_failures(outage)
    return STAYS_UNTIL_CLOSED if is_only_radio else STAYS_ON_THE_BOARD


def _claimed_card(entry: Entry, reference: Reference) -> Part:
    card, profile, call = card_queries.whole_cards().get(pk=entry.pk), StoredProfile.current(), entry.taking
    assert call is not None
    sheet = sheet_of(call, profile, Agency.current().zone, kind=entry.kind, sent=entry.sent)
    sheet["steps"] = [
        _open_call_step(card.outage) if step == STILL_OPEN else plain_step(step) for step in sheet["steps"]
    ]
    # This follows the step that starts the incident.
    sheet["steps"][1:1] = left_out_steps(entry.kind, call, profile)
    current_call = call_of(card, reference)
    return rendered(
        "catchup/entry.html",
        f"entry-{card}",
        "claimed",
        card.number,
        entry=entry,
        card=card,
        sheet=sheet,
        kind=kind_label(entry.kind, call),
        heading=[
            profile.translate(name, call["fields"][name]) for name in ("call_type", "priority", "location")
        ],
        pieces=[
            (piece, [barcodes.svg(part) for part in barcodes.in_parts(piece["text"])])
            for piece in sheet["pieces"]
        ],
        accepted=[(text, entry.accepted[text]) for text in call["flags"] if text in entry.accepted],
        has_changed=bool(differences(call, current_call, profile)) or call["flags"] != current_call["flags"],
        stamps=STAMP_HEADINGS.values(),
        correctable_cards=[
            {
                "card": member,
                "card_times": [
                    panel.TimeCell(member, "received"),
                    *([panel.TimeCell(member, "closed")] if member.closed else []),
                ],
                "fields": [
                    (name, FIELDS[name].label, getattr(member, name))
                    for name in ("location", "call_type", "disposition")
                ],
                "assignments": [
                    (assignment, [panel.TimeCell(member, stamp, assignment) for stamp in STAMPS])
                    for assignment in member.units
                ],
            }
            for member in cards_of(card)
        ],
    )


FEED = Feed(
    Permission.CATCH_UP,
    (*feeds.EVERY_PAGE, board.pending_calls_and_units, return_steps, queue),
    is_slow=True,
    joined=feeds.UNIT_LIST,
)
