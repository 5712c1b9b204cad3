"""The binder's instructions for entering paper cards into CAD, written from the agency's CAD profile."""

from collections.abc import Iterator
from datetime import datetime

from cards.fields import FIELDS
from cards.statuses import STAMPS
from catchup.cad import profiles
from catchup.cad.example import example_call
from catchup.cad.lines import Call, lines_for
from catchup.cad.profiles import Profile
from catchup.models import StoredProfile
from catchup.paper.binder.book import Book
from dispatchfallback.core import clock

_LAYOUT_USES = {
    "closed": "A closed call's primary unit",
    "amend": "The primary unit, when CAD has the incident",
    "backing": "Each additional unit",
}


def draw(book: Book) -> None:
    sheets, profile = book.sheets, StoredProfile.current()
    book.begin("catch_up", "Working on paper", "Entering the cards into CAD")
    sheets.paragraph(
        "Enter the open calls first, and then the closed ones in the order received. Add each card's "
        "narrative and report number. Then write CAD's number and your initials on the card, so that nobody "
        "enters it twice."
    )
    kinds = (
        (
            "The call is closed",
            "Start a new incident, and verify the address. Enter line A, and line C for each additional "
            "unit.",
        ),
        (
            "A unit is still on it",
            "Enter it as a normal call, and put the unit on it. Correct its times with line B, and line C "
            "for each additional unit. Close it normally when the units clear.",
        ),
        (
            "CAD had it before going down",
            "Do not create a new incident. Open CAD's, and correct its times with lines B and C. If the call "
            "has closed, close it in CAD the normal way.",
        ),
    )
    sheets.y -= 4
    sheets.table((("The card", 2.6), ("What to do in CAD", 7.4)), kinds)
    layouts = (
        (
            f"{letter}. {use}",
            "\n".join(_layout_lines(profile, name)) or "Your CAD profile has no line for this.",
        )
        for letter, (name, use) in zip("ABC", _LAYOUT_USES.items(), strict=True)
    )
    sheets.table((("Line", 2.6), ("What to type", 7.4)), layouts, title="The lines")
    sheets.y -= 4
    for rule in _rules(profile):
        sheets.paragraph(rule, size=8.5)
    _draw_example(book, profile)
    if profile.translations.strip():
        codes = ([line.strip()] for line in profile.translations.splitlines() if line.strip())
        sheets.table((("Our code = CAD's code", 1),), codes, title="Codes that CAD spells differently")


def _layout_lines(profile: Profile, name: str) -> Iterator[str]:
    def named(text: str) -> str:
        return profiles.SLOT.sub(lambda slot: f"[{slot[1].replace('_', ' ')}]", text)

    for label, parts in profile.layouts(name):
        line = profile.separator.join(map(named, parts))
        yield f"In the box “{named(label)}”: {line}" if label else line


def _rules(profile: Profile) -> Iterator[str]:
    yield (
        f"Write the time received as {profile.received_format}, and never leave it out. Write other times as "
        f"{profile.same_day_format} on that same day, and as {profile.other_day_format} on any other day. "
        "YY is the year, MM the month, DD the day, hh the hour, mm the minute and ss the second."
    )
    empty = f"type {profile.empty} in its place" if profile.empty else "leave its place empty"
    yield f"If a time is not on the card, {empty}. Never guess a time."
    primary, cleared = profiles.PRIMARY_RULES[profile.primary], profiles.CLEARED_RULES[profile.cleared]
    yield f"The primary unit is {primary.lower()}. For its [cleared], use {cleared.lower()}."


def _draw_example(book: Book, profile: Profile) -> None:
    sheets, call = book.sheets, example_call(is_closed=True)
    received = datetime.fromisoformat(call["received"])
    stamps = [name for name in STAMPS if any(name in each["times"] for each in call["turns"])]

    def time(iso: str | None) -> str:
        return clock.text_beside(datetime.fromisoformat(iso), received) if iso else ""

    fields = ", ".join(
        f"{FIELDS[name].label.lower()} {call['fields'][name]}"
        for name in ("location", "call_type", "disposition")
    )
    sheets.table(
        (("Unit", 1), *((STAMPS[name], 2) for name in stamps)),
        ([each["unit"], *(time(each["times"].get(name)) for name in stamps)] for each in call["turns"]),
        title="A worked example, with a made-up call that runs past midnight",
        notes=[
            f"The card says: received {clock.full_text(received)}, {fields}, closed {time(call['closed'])}."
        ],
    )
    examples = (
        ("As it stands, closed", _typed(call, book, profile)),
        (
            f"If {call['turns'][-1]['unit']} were still on it",
            _typed(example_call(is_closed=False), book, profile),
        ),
    )
    sheets.y -= 6
    sheets.table((("The card", 2.6), ("What to type", 7.4)), examples)


def _typed(call: Call, book: Book, profile: Profile) -> str:
    pieces = lines_for(call, profile, book.agency.zone, amending=not call["closed"])
    return "\n".join(
        each["text"] if each["is_command"] else f"{each['label']}: {each['text']}" for each in pieces
    )
