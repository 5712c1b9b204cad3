"""The packet of lists and procedures for the partner center that takes over our calls."""

import io
import zipfile

from catchup.paper import binder
from dispatchfallback.core import clock, hooks, journal
from dispatchfallback.core.lists.columns import as_text
from dispatchfallback.core.models import Agency
from dispatchfallback.core.tables import csv_files
from outages.procedures import library

MILESTONE = "partner"
SHARED_LISTS = (
    "units",
    "streets",
    "call-types",
    "dispositions",
    "hazards",
    "contacts",
    "priorities",
    "staff",
    "volunteers",
    "station-pagers",
)
README_TEMPLATE = """\
Manual dispatch information for {agency}, as of {day}. This packet replaces any earlier one.

binder.pdf   Procedures, contacts and the roster. Print this.
*.csv        Lists. Open them in a spreadsheet, or run `dispatchfallback load NAME FILE`.
*.toml       Procedures. To upload them, go to Setup, then Procedures.

Hazards, contacts and the rosters of staff and volunteers are confidential.
The packet contains no calls and no user accounts.
"""


def _files() -> dict[str, bytes]:
    lists = {f"{name}.csv": hooks.lists[name].csv_file() for name in SHARED_LISTS}
    return lists | {f"{name}.toml": each.source.encode() for name, each in library.enabled().items()}


def _units_as_released() -> dict[str, bytes]:
    """Leave out the paging columns while they are empty, so that a packet that 0.1 sent is still current."""
    units = hooks.lists["units"]
    rows = list(units.rows().values())
    if any(row["station"] or row["pager"] for row in rows):
        return {}
    names = [column.name for column in units.columns if column.name not in ("station", "pager")]
    return {"units.csv": csv_files.write(names, ([as_text(row[name]) for name in names] for row in rows))}


def _digests() -> dict[str, str]:
    files = _files() | _units_as_released()
    list_digests = {name: journal.digest_of(files.pop(f"{name}.csv").decode())[:8] for name in SHARED_LISTS}
    return list_digests | {
        "procedures": journal.digest_of({name: text.decode() for name, text in files.items()})[:8]
    }


def fingerprint() -> str:
    """Return a short digest of each part of the packet, to be stored when the packet is sent."""
    return " ".join(f"{name}={digest}" for name, digest in _digests().items())


def changed_since(sent: str) -> list[str]:
    """Return the parts of the packet that have changed since the fingerprint `sent` was taken."""
    changed = [name for name, digest in _digests().items() if f"{name}={digest}" not in sent.split()]
    # A packet from an earlier release lacks the newer lists, which matters only once they have rows.
    absent_and_empty = {
        name for name in SHARED_LISTS if f"{name}=" not in sent and not hooks.lists[name].rows()
    }
    return [name for name in changed if name not in absent_and_empty]


def packet_file(agency: Agency) -> bytes:
    """Return the packet as a ZIP file."""
    readme = README_TEMPLATE.format(agency=agency.name, day=clock.day_text(clock.now()))
    warning = "DEMONSTRATION: made-up data.\n" if agency.is_demo else ""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in {
            "README.txt": (warning + readme).encode(),
            "binder.pdf": binder.pdf_file(agency),
            **_files(),
        }.items():
            archive.writestr(name, data)
    return content.getvalue()
