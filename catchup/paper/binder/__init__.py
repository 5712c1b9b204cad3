"""The binder: everything needed to get through a failure when no screen works.

Nothing in it may send the reader to the console. It refers to its own pages by number instead.
"""

from catchup.paper.binder import catch_up, directory, forms, front, levels, signals
from catchup.paper.binder.book import Book
from catchup.paper.binder.levels import KINDS as KINDS
from dispatchfallback.core.models import Agency
from outages.notices.directory import Directory
from outages.procedures import library

MAX_LAYOUTS = 6


def pdf_file(agency: Agency) -> bytes:
    procedures, contacts = list(library.enabled().values()), Directory()
    chapters = levels.chapters_of(procedures)
    # The index and the cross-references need page numbers, so the binder is laid out with those of the last
    # layout until they stay the same. That normally takes two.
    book = Book(agency, {})
    for _ in range(MAX_LAYOUTS):
        book = Book(agency, book.sections)
        front.draw_index(book)
        front.draw_finder(book, chapters)
        for chapter in chapters:
            levels.draw(book, chapter, contacts)
        signals.draw(book, procedures)
        forms.draw_instructions(book)
        forms.draw_report_numbers(book)
        catch_up.draw(book)
        directory.draw(book, contacts)
        forms.draw_blanks(book)
        if book.is_settled:
            break
    return book.sheets.finish()
