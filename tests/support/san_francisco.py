"""One public day of San Francisco's fire calls, read without any of the product's code."""

import csv
from collections import defaultdict
from datetime import datetime

FILE = "sf_fire_2018-02-03.csv"
COLUMNS = {
    "dispatched": "Dispatch DtTm",
    "en_route": "Response DtTm",
    "arrived": "On Scene DtTm",
    "transporting": "Transport DtTm",
    "at_hospital": "Hospital DtTm",
    "cleared": "Available DtTm",
}


def iso(text):
    return f"{datetime.strptime(text, '%m/%d/%Y %I:%M:%S %p').isoformat()}-08:00" if text else None


def calls(folder):
    """Return the calls in the order received. Each call is a list of its rows, in the order dispatched."""
    rows_by_call = defaultdict(list)
    with (folder / FILE).open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            rows_by_call[row["Call Number"]].append(row)
    by_dispatch = [sorted(rows, key=lambda row: iso(row["Dispatch DtTm"])) for rows in rows_by_call.values()]
    return sorted(by_dispatch, key=lambda rows: iso(rows[0]["Received DtTm"]))
