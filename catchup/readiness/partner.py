"""The pack for the centre that takes over our calls."""

import io
import zipfile

from catchup.paper import binder
from dispatchfallback.core import clock, hooks, journal
from dispatchfallback.core.models import Agency
from outages.procedures import library

MILESTONE = "partner"
SHARED_LISTS = ("units", "streets", "call-types", "dispositions", "hazards", "contacts", "priorities")
ABOUT = """\
Manual dispatch records of {agency}, as of {day}. They replace any earlier pack.

binder.pdf   Procedures, contacts and the roster, to print.
*.csv        Lists, for a spreadsheet or for `dispatchfallback load NAME FILE`.
*.toml       Procedures, to upload under Setup, then Procedures.

Hazards and contacts are confidential. The pack holds no calls and no accounts.
"""


def _files() -> dict[str, bytes]:
    lists = {f"{name}.csv": hooks.lists[name].csv_file() for name in SHARED_LISTS}
    return lists | {f"{name}.toml": each.source.encode() for name, each in library.enabled().items()}


def _marks() -> dict[str, str]:
    files = _files()
    marks = {name: journal.digest_of(files.pop(f"{name}.csv").decode())[:8] for name in SHARED_LISTS}
    return marks | {
        "procedures": journal.digest_of({name: text.decode() for name, text in files.items()})[:8]
    }


def fingerprint() -> str:
    return " ".join(f"{name}={mark}" for name, mark in _marks().items())


def changed_since(sent: str) -> list[str]:
    return [name for name, mark in _marks().items() if f"{name}={mark}" not in sent.split()]


def pack(agency: Agency) -> bytes:
    about = ABOUT.format(agency=agency.name, day=clock.day_text(clock.now()))
    mark = "DEMONSTRATION: made-up data.\n" if agency.is_demo else ""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in {
            "README.txt": (mark + about).encode(),
            "binder.pdf": binder.pdf_file(agency),
            **_files(),
        }.items():
            archive.writestr(name, data)
    return content.getvalue()
