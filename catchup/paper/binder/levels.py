"""A level's pages in the binder. Each has the whole checklist, so that nobody has to turn back."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from typing import NamedTuple

from catchup.paper.binder.book import BLANK, Book, with_blanks
from catchup.paper.binder.directory import contact_lines
from dispatchfallback.core.printing import WRITING_HEIGHT
from dispatchfallback.core.roles import Role
from outages import checklist
from outages.notices.directory import Directory
from outages.procedures import joining
from outages.procedures.definitions import Item, Level, Procedure, Rule

KINDS = {"notify": "Notify", "script": "Say", "step": "Do", "position": "Staff"}
COLUMNS = (("Action", 0.9), ("Details", 7), ("Time", 0.95), ("Initials", 0.85))
OWED_AGAIN = (
    "Notifications are owed again at each level. Make every notification and broadcast below, even if you "
    "made it at another level. Other steps stay done, unless they say to do them at each level."
)
# The section of the binder that has the form for each kind of tied step.
_FORMS = {
    "callback": ("callback", "The callback roster"),
    "volunteers": ("volunteers", "The volunteer roster"),
    "report_number": ("numbers", "The report number sheet"),
    "roll_call": ("units", "The roll call sheet"),
    "relay": ("relay_log", "The relay's call log"),
    "every_relay": ("relay_log", "The relay's call log"),
}

# An agency that edited a procedure in version 0.1 still has that version's steps, which have no `on_paper`.
_OLD_WORDING = {
    "on the board, and stamp each unit": "on a card, with the times at which each unit is",
    ", under First minutes on the board.": " onto cards.",
    "manual dispatch on the board.": "manual dispatch.",
}
_SCREEN = re.compile(r"\bon the (board|[A-Z][\w-]+ page)\b")


class Chapter(NamedTuple):
    procedure: Procedure
    level: Level

    @property
    def key(self) -> str:
        return f"{self.procedure.id}.{self.level.id}"


def chapters_of(procedures: Sequence[Procedure]) -> list[Chapter]:
    """Return every level that can be declared. CAD down appears once, with all that the procedures say."""
    chapters = []
    for procedure, levels in joining.without_repeats(procedures):
        for level in levels:
            partners = joining.partners(procedure, level, procedures)
            whole = (
                joining.joined(procedure.source, *(each.source for each in partners))
                if partners
                else procedure
            )
            chapters.append(Chapter(whole, whole.levels[level.id]))
    return chapters


def draw(book: Book, chapter: Chapter, contacts: Directory) -> None:
    sheets, (procedure, level) = book.sheets, chapter
    book.begin(chapter.key, procedure.name, level.name)
    down = "; ".join(label for name, label in procedure.conditions.items() if name in level.down)
    sheets.paragraph(" ".join(filter(None, (level.when, down and f"Down: {down}."))))
    if level.otherwise:
        sheets.paragraph(level.otherwise)
    for restriction in level.restrictions:
        sheets.paragraph(restriction.upper(), bold=True)
    if Rule.CAD_DOWN in level.rules:
        sheets.paragraph(f"Page {book.page('cards')} explains how to work a call on a paper card.")
    sheets.y -= 3
    sheets.paragraph(OWED_AGAIN, bold=True)
    sheets.write_in("Date and time it began", "Declared by")
    sheets.y -= 4
    rows, more = _Rows(book, chapter, contacts), f"{level.name} (continued)"
    items = sorted(level.items.values(), key=lambda item: checklist.GROUPS.index(checklist.group_of(item)))
    during = [item for item in items if item.kind != "position" and not item.on_restoration]
    book.form(COLUMNS, rows.during(during), continued=more, spare_rows=0)
    if positions := [(rows.fill(item.text),) for item in items if item.kind == "position"]:
        sheets.make_room(45 + WRITING_HEIGHT * len(positions))
        sheets.subheading(f"{level.name}: positions to staff")
        columns = (("Position", 3), ("Name", 3), ("Phone", 2), ("From", 1), ("Until", 1))
        book.form(columns, positions, continued=more, spare_rows=0)
    sheets.make_room(150)
    sheets.subheading(f"{level.name}: when it is restored")
    sheets.write_in("Date and time restored", "Confirmed by")
    sheets.y -= 4
    book.form(
        COLUMNS,
        rows.on_restoration([item for item in items if item.on_restoration]),
        continued=more,
        spare_rows=0,
    )


class _Rows:
    """Words a level's items as rows of an action and its details."""

    def __init__(self, book: Book, chapter: Chapter, contacts: Directory) -> None:
        self.book, self.contacts, (self.procedure, self.level) = book, contacts, chapter
        self.asked: set[str] = set()

    def fill(self, text: str) -> str:
        return with_blanks(self.procedure, text, {"agency": self.book.agency.name, "level": self.level.name})

    def during(self, items: Iterable[Item]) -> Iterator[tuple[str, str]]:
        """Yield the rows for the failure itself. Urgent steps, such as getting to safety, come first."""
        yield from (row for name in self.level.asks for row in self._ask(name))
        for item in items:
            if checklist.group_of(item) != "First":
                yield from self._ask(self.level.duration_question)
            yield from self._rows(item)

    def on_restoration(self, items: Sequence[Item]) -> Iterator[tuple[str, str]]:
        """Yield the rows for afterwards. If an announcement must wait, so does telling anyone else."""
        hold = next((item.hold for item in items if item.hold), "")
        waiting = [item for item in items if item.hold or (hold and item.kind == "notify")]
        tell_everyone = "Notify", "Tell everyone who was told of this failure, at any level, that it is over."
        yield ("Wait", f"{hold} Finish the steps below first.") if hold else tell_everyone
        if Rule.CAD_DOWN in self.level.rules:
            yield (
                "Do",
                f"Enter the cards into CAD, as page {self.book.page('catch_up')} explains. Do the open calls "
                "first.",
            )
        yield from (row for item in items if item not in waiting for row in self._rows(item))
        yield from (row for item in waiting if item.hold for row in self._rows(item))
        yield from [tell_everyone] if hold else []
        yield from (row for item in waiting if not item.hold for row in self._rows(item))

    def _ask(self, name: str) -> Iterator[tuple[str, str]]:
        if name and name not in self.asked:
            self.asked.add(name)
            question = self.procedure.questions[name]
            answer = "Circle one:   Yes   No" if question.is_yes_or_no else BLANK
            yield "Answer", f"{self.fill(question.text)}   {answer}"

    def _rows(self, item: Item) -> Iterator[tuple[str, str]]:
        yield from self._ask(item.question)
        condition = (
            item.question
            and f"Only if {item.answer} to “{self.fill(self.procedure.questions[item.question].text)}”"
        )
        due = item.due_after and f"Due {'every' if item.repeats else 'after'} {_hours(item.due_after)}."
        again = "Do this at each level." if item.decision else ""
        remarks = " ".join(filter(None, (condition, "Optional." if item.optional else "", due or "", again)))
        yield KINDS[item.kind], "\n".join(filter(None, (remarks, *self._details(item))))

    def _details(self, item: Item) -> Iterator[str]:
        text, title = self.fill(_on_paper(item)), self.fill(item.title)
        if item.kind == "script":
            yield f"{title}: “{text}”" if title else f"“{text}”"
            if item.send_to:
                roles = self.book.page("roles")
                yield f"This goes to: {item.send_to}. If you cannot send it, phone them (page {roles})."
        elif item.kind == "notify":
            yield f"{text}. {title}"
            yield from contact_lines(self.contacts, item.text, item.phone)
            if item.must_respond:
                yield f"Confirmed that they are responding: {BLANK} [time]"
        else:
            section, form = _FORMS.get(item.tied_to, ("", ""))
            where = f" {form} is on page {self.book.page(section)}." if section else ""
            yield f"{text}{where} ({Role(item.owner).label})"


def _on_paper(item: Item) -> str:
    """Return the item's text, in words that need no screen."""
    text = item.on_paper or item.text
    for on_screen, on_paper in _OLD_WORDING.items():
        text = text.replace(on_screen, on_paper)
    return (
        f"{text} With no screen, do this on paper." if item.kind == "step" and _SCREEN.search(text) else text
    )


def _hours(span: timedelta) -> str:
    hours, minutes = divmod(round(span.total_seconds() / 60), 60)
    return " ".join(
        filter(None, (f"{hours}h" if hours else "", f"{minutes}m" if minutes or not hours else ""))
    )
