"""Run as a program, on the released commit's code: fills a prepared data folder with one long outage.

The first 200 cards are made by that release's own actions, or by its loader if a file is named. Working
20,000 cards that way would be very slow, so the rest are copies of those with later times and new numbers.
Each copy has its own journal entries, and the hash chain is whole.

Arguments: the number of cards and, optionally, a CSV file of 200 cards to load.
"""

import random
import re
import sys
import uuid
from datetime import UTC, datetime, timedelta
from unittest import mock

import django

django.setup()

from django.core.management import call_command  # noqa: E402
from django.db import transaction  # noqa: E402
from django.utils import timezone  # noqa: E402

from cards.models import Assignment, Card, Note, Series  # noqa: E402
from catchup.models import Entry  # noqa: E402
from dispatchfallback.core import journal  # noqa: E402
from dispatchfallback.core.actions import perform  # noqa: E402
from dispatchfallback.core.models import Agency, JournalEntry, Mention, User  # noqa: E402

SAMPLE = 200
# These match `seeds.sample_file`. A hundred samples in a row span nine days.
START, SAMPLE_SPAN = datetime(2026, 6, 1, 15, tzinfo=UTC), timedelta(days=9) / 100
CARD_NUMBER, TIME = re.compile(r"(M26-)(\d{4})"), re.compile(r"\d{4}-\d\d-\d\dT[\d:]{8}[-+][\d:]{5}")
ID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")


def do(now, kind, position="Desk 1", username="dispatcher", **fields):
    with mock.patch.object(timezone, "now", return_value=now):
        payload = {"id": str(uuid.uuid4()), "type": kind, **fields}
        return perform(payload, user=User.objects.get(username=username), position=position)


def work_a_card(index, rng):
    """Two units work each card. Some cards also have a note, a backdated time or a correction."""
    received = (START + SAMPLE_SPAN * index / SAMPLE).replace(microsecond=0)
    location = f"{rng.randrange(1, 3000)} {rng.choice(['Alder St', 'Quarry Rd', 'Old Foundry Way'])}"
    call = {"call_type": "ALARM", "priority": str(rng.randrange(1, 5)), "caller_name": "Dana Example"}
    narrative = "Rear door sensor and the keyholder is coming"
    card = do(received, "card.open", location=location, narrative=narrative, **call)["card"]

    def later(seconds, kind, **fields):
        do(received + timedelta(seconds=seconds), kind, "Radio 1", card=card, **fields)

    for unit in (f"U{number}" for number in rng.sample(range(300), 2)):
        later(40, "unit.dispatch", unit=unit)
        later(70, "unit.stamp", unit=unit, stamp="en_route")
        later(400, "unit.stamp", unit=unit, stamp="arrived", **({} if index % 10 else {"time": "-3"}))
    if index % 4 == 0:
        later(500, "card.note", text="The keyholder is ten minutes away")
    if index % 20 == 0:
        later(600, "card.edit", field="location", was=location, value=f"{location}, rear")
    later(1500, "card.close", disposition="RPT")


def moved(value, copy):
    """Return a stored value as it is in this copy of the sample."""
    if isinstance(value, datetime):
        return value + SAMPLE_SPAN * copy
    if isinstance(value, uuid.UUID):
        return uuid.uuid5(value, str(copy))
    if isinstance(value, list):
        return [moved(each, copy) for each in value]
    if isinstance(value, dict):
        return {
            key: each + 2 * SAMPLE * copy if key == "turn" else moved(each, copy)
            for key, each in value.items()
        }
    if not isinstance(value, str):
        return value
    if TIME.fullmatch(value):
        return moved(datetime.fromisoformat(value), copy).isoformat()
    if ID.fullmatch(value):
        return str(moved(uuid.UUID(value), copy))
    return CARD_NUMBER.sub(lambda found: f"{found[1]}{int(found[2]) + SAMPLE * copy:04}", value)


def copy_the_sample(copies, first_seq):
    entries = list(JournalEntry.objects.filter(seq__gte=first_seq).values())
    rows = {
        Card: (list(Card.objects.values()), {"id": SAMPLE}),
        Assignment: (list(Assignment.objects.values()), {"id": 2 * SAMPLE, "card_id": SAMPLE}),
        Note: (list(Note.objects.values()), {"id": SAMPLE, "card_id": SAMPLE}),
        Entry: (list(Entry.objects.values()), {"card_id": SAMPLE}),
        JournalEntry: (entries, {"seq": len(entries)}),
        Mention: (
            list(Mention.objects.filter(entry_id__gte=first_seq).values("entry_id", "kind", "name")),
            {"entry_id": len(entries)},
        ),
    }
    last_hash = entries[-1]["hash"]
    for copy in range(1, copies):
        for model, (originals, steps) in rows.items():
            new = [
                model(**moved(row, copy) | {key: row[key] + step * copy for key, step in steps.items()})
                for row in originals
            ]
            for entry in new if model is JournalEntry else ():
                entry.digest = journal.content_digest(entry)
                entry.hash = last_hash = journal.chain_hash(entry, last_hash)
            model.objects.bulk_create(new)
    Series.objects.update(last=SAMPLE * copies)


def main(count, path=None):
    timezone.activate(Agency.objects.get().timezone)
    do(START, "failure.declare", username="chief", procedure="cad", level="down")
    do(START, "failure.declare", username="chief", procedure="radio", level="1")
    first_seq, rng = journal.head() + 1, random.Random(2)
    if path:
        call_command("load", "cards", path, "--outage", "1")
    else:
        for index in range(SAMPLE):
            work_a_card(index, rng)
    with transaction.atomic():
        copy_the_sample(int(count) // SAMPLE, first_seq)


if __name__ == "__main__":
    main(*sys.argv[1:])
