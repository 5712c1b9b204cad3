"""The binder's first pages: its index, and the tables that lead from what is down to a level."""

from collections.abc import Sequence, Set
from itertools import groupby

from catchup.paper.binder.book import Book
from catchup.paper.binder.levels import Chapter


def draw_index(book: Book) -> None:
    sheets, page = book.sheets, book.page
    sheets.heading("When systems fail")
    book.steps(
        f"Keep taking calls. Write each one on a paper card, as page {page('cards')} explains.",
        f"Find the failure below. If you are not sure which it is, page {page('finder')} finds it from what "
        "is down.",
        "Turn to that page and work down it. Write the time and your initials beside each line.",
        "If the failure gets better or worse, turn to the new level and start again from its top.",
    )
    rows = [
        (part if index == 0 else "", section.title, str(section.page))
        for part, sections in groupby(book.earlier_layout.values(), lambda section: section.part)
        for index, section in enumerate(sections)
    ]
    sheets.table(
        (("Part", 3), ("Section", 6), ("Page", 0.7)), rows, title="Index", continued="Index (continued)"
    )


def draw_finder(book: Book, chapters: Sequence[Chapter]) -> None:
    book.begin("finder", "Start here", "Find the level from what is down")
    book.sheets.paragraph(
        "Look for what is down in the first column, and check the second. More than one table can apply at "
        "the same time."
    )
    for name, group in groupby(
        (each for each in chapters if each.level.down), lambda chapter: chapter.procedure.name
    ):
        listed = list(group)
        if listed[0].procedure.separate:
            note = "These are separate issues. Work through each one that applies."
        else:
            note = "Choose the closest row. If two are equally close, choose the later, more severe one."
        book.sheets.table(
            (("This is down", 4.2), ("This is not down", 3), ("Turn to", 2.2), ("Page", 0.6)),
            (
                (
                    _labels(each, each.level.down),
                    _labels(each, each.level.up),
                    each.level.name,
                    str(book.page(each.key)),
                )
                for each in listed
            ),
            title=name,
            notes=[note] if len(listed) > 1 else [],
        )


def _labels(chapter: Chapter, names: Set[str]) -> str:
    """The explanation in a label's parentheses is left for the level's own page."""
    conditions = chapter.procedure.conditions.items()
    return "; ".join(
        label.split(" (")[0] if len(names) > 1 else label for name, label in conditions if name in names
    )
