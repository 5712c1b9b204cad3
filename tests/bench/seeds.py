"""Made-up data folders, filled by the product's own loader."""

import itertools
import json
import random
import sys
from datetime import UTC, datetime, timedelta

from tests.support.site import Site

SYLLABLES = [
    "al",
    "bar",
    "cor",
    "den",
    "el",
    "fair",
    "glen",
    "hol",
    "ing",
    "kes",
    "lan",
    "mar",
    "nor",
    "ock",
    "pen",
    "ros",
    "stan",
    "ton",
    "ver",
    "wick",
    "yar",
    "ash",
    "brook",
    "by",
]
NINE_DAYS = timedelta(days=9)


def streets(count):
    names = ["".join(parts).title() for parts in itertools.product(SYLLABLES, repeat=3)]
    whole = [f"{name} {kind}" for name in names for kind in ("St", "Ave", "Rd", "Way")]
    return random.Random(1).sample(whole, count)


def sample_file():
    """Return CSV text for the 200 cards that old_outage.py copies."""
    span = NINE_DAYS / 100
    return cards_file(200, span=span, now=datetime(2026, 6, 1, 16, tzinfo=UTC) + span)


def cards_file(closed, still_open=0, span=NINE_DAYS, now=None):
    """Return CSV text. Closed cards have two units and span nine days. Half the open cards have a unit."""
    rng, names, now = random.Random(2), streets(2000), now or datetime.now(UTC).replace(microsecond=0)
    lines = [
        "external_id,received,location,call_type,priority,caller_name,narrative,unit,dispatched,en_route,arrived,cleared,disposition"
    ]
    for index in range(closed + still_open):
        is_closed = index < closed
        start = now - (
            span * (1 - index / closed) + timedelta(hours=1) if is_closed else timedelta(minutes=2)
        )
        times = [
            (start + timedelta(seconds=seconds)).isoformat(timespec="seconds")
            for seconds in (0, 40, 70, 400, 1500)
        ]
        call = f"{index},{times[0]},{rng.randrange(1, 3000)} {rng.choice(names)},ALARM"
        call += f",{rng.randrange(1, 5)},Dana Example,Rear door sensor and the keyholder is coming"
        if is_closed:
            lines += [f"{call},U{unit},{','.join(times[1:])},RPT" for unit in rng.sample(range(300), 2)]
        else:
            lines.append(f"{call},U{index % 300},{times[1]},,,," if index % 2 else f"{call},,,,,,")
    return "\n".join(lines) + "\n"


class Seeds:
    def __init__(self, folder, scratch):
        self.folder, self.scratch, self._copies = folder, scratch, itertools.count()
        folder.mkdir(exist_ok=True)

    def site(self, closed=0, still_open=0, street_count=0):
        """Return a fresh copy of a data folder with these counts and a roster of 300 units."""
        seed = Site(self.folder / f"{closed}-{still_open}-{street_count}")
        tokens = seed.folder / "tokens.json"
        if not tokens.exists():
            print(
                f"Making {closed:,} closed cards, {still_open} open and {street_count:,} streets",
                file=sys.stderr,
            )
            seed.prepare()
            seed.load("units", "unit\n" + "".join(f"U{number}\n" for number in range(300)))
            if street_count:
                seed.load("streets", "name\n" + "\n".join(streets(street_count)))
            if closed or still_open:
                seed.load("cards", cards_file(closed, still_open))
            tokens.write_text(json.dumps(seed.tokens))
        seed.tokens = json.loads(tokens.read_text())
        return seed.copy_to(self.new_folder())

    def new_folder(self):
        return self.scratch / f"copy-{next(self._copies)}"
