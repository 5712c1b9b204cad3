"""Checks catch-up and the report against a real day of calls, using figures taken directly from its CSV."""

import csv
import math
import re
import statistics
from datetime import datetime

from catchup.review import report
from outages.queries import outage_by_number_or_latest
from tests.catchup.cad_double import Incident
from tests.catchup.work import commands, entries, export
from tests.support.desk import command
from tests.support.pdf import pages_of
from tests.support.san_francisco import COLUMNS, FILE, iso

STOP = "2018-02-03T17:00:00-08:00"


def stopped(day):
    """Yield each call's rows as they were at 17:00."""
    for rows in day:
        known = [
            row | {name: "" for name in COLUMNS.values() if (iso(row[name]) or "") > STOP} for row in rows
        ]
        if iso(rows[0]["Received DtTm"]) <= STOP:
            yield [row for row in known if row["Dispatch DtTm"]] or [known[0] | {"Unit ID": ""}]


def test_entering_a_batch_frozen_at_1700_gives_cad_the_times_in_the_source_file(desk, day, tmp_path):
    calls = list(stopped(day))
    with (tmp_path / "stopped.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, calls[0][0])
        writer.writeheader()
        writer.writerows(row for rows in calls for row in rows)
    command("load", "cards", tmp_path / "stopped.csv")
    desk.do("cad.back")
    batch = entries(desk.do("batch.freeze")["batch"])
    still_open = 0
    for entry, rows in zip(batch, calls, strict=True):
        incident = Incident(entry["pieces"][0]["text"])
        if primary := re.search(r"normal call, and put (\S+) on it", " ".join(entry["steps"])):
            incident.put_on(primary[1])
        for line in commands(entry):
            incident.command(line)
        is_open = not all(row["Available DtTm"] for row in rows)
        still_open += is_open
        assert [line[:2] for line in commands(entry)] == ["MR" if is_open else "CU"] + ["CH"] * (
            len(rows) - 1
        )
        assert incident.address == " ".join(rows[0]["Address"].split())
        assert incident.received.isoformat() == iso(rows[0]["Received DtTm"])[:19]
        assert incident.disposition == (None if is_open else rows[0]["Call Final Disposition"])
        names = [COLUMNS[name] for name in ("dispatched", "en_route", "arrived", "cleared")]
        assert incident.units == [
            (row["Unit ID"], *(iso(row[name])[:19] if row[name] else None for name in names))
            for row in rows
            if row["Unit ID"]
        ]
    assert still_open == 25


def test_the_reports_figures_equal_those_from_the_csv(desk, day, real_files):
    command("load", "cards", real_files / FILE, "--map", "priority=Final Priority")
    after_action = report.build_report(outage_by_number_or_latest(None))
    paper = " ".join(" ".join(pages_of(export("after-action", "pdf"))).split())

    def first(rows, column):
        return min((datetime.fromisoformat(iso(row[column])) for row in rows if row[column]), default=None)

    def seconds(text):
        return sum(float(part[:-1]) * {"h": 3600, "m": 60, "s": 1}[part[-1]] for part in text.split())

    for title, columns in (
        ("Received to dispatch", ("Received DtTm", "Dispatch DtTm")),
        ("Dispatch to arrival", ("Dispatch DtTm", "On Scene DtTm")),
    ):
        (section,) = [each for each in after_action.sections if each.title == title]
        assert [row[0] for row in section.rows] == ["2", "3", "All"]
        for row in section.rows:
            pairs = [
                [first(rows, name) for name in columns]
                for rows in day
                if row[0] in ("All", rows[0]["Final Priority"])
            ]
            took = sorted((end - start).total_seconds() for start, end in pairs if end and end >= start)
            assert (int(row[1]), seconds(row[2]), seconds(row[3]), int(row[4])) == (
                len(took),
                statistics.median(took),
                took[math.ceil(0.9 * len(took)) - 1],
                len(pairs) - len(took),
            )
            assert " ".join(row) in paper
    assert "474 calls" in after_action.paragraph
    assert sum(bar.calls for bar in after_action.chart.bars) == 474
