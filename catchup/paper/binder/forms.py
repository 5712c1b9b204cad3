"""The binder's instructions for paper cards, its report number sheet, and its blank cards and logs."""

from itertools import islice

from django.utils import timezone

from cards import report_numbers
from cards.models import Card, Numbering, ReportNumber
from catchup.paper import blanks
from catchup.paper.binder.book import Book

PART, BLANKS = "Working on paper", "Blank forms to copy"
RESERVED_NUMBERS_LISTED = 12


def draw_instructions(book: Book) -> None:
    page = book.page
    book.begin("cards", PART, "How to work a call on a paper card")
    hazards = f" Look up the address in the hazards on page {page('hazards')}." if page("hazards") else ""
    book.steps(
        "Take the next prenumbered blank card. If there are none, use or copy the cards on page "
        f"{page('blank_cards')}, and number each with your initials and a count, such as KL-1.",
        "Write the date, the time received and the location first. Use 24-hour time, and have everyone read "
        "the same clock.",
        f"Write the call type, the priority, the caller's name and phone, and what happened.{hazards} Put "
        "your name under Taken by.",
        "If you pass the card to another position, a runner or a relay, write who has it and the time "
        "relayed. Whoever gets it writes the time delivered.",
        "Keep pending cards in one pile, with the most urgent on top. Keep cards that have a unit in "
        "another.",
        "Give each unit its own row. Write each time as the unit reports it. Leave a time empty if you do "
        "not know it, and never guess.",
        "Go through both piles every few minutes. Do a status check on any unit that you have not heard "
        "from.",
        f"If the call needs a report, take a number from page {page('numbers')} and write it on the card.",
        "When the last unit clears, write the disposition and the time closed. Stack closed cards in order "
        "of the time received.",
        "To correct a mistake, draw one line through it. Write the right value beside it, with the time and "
        "your initials. Do not erase anything, and keep every card, even a spoiled one.",
    )
    book.sheets.paragraph(
        f"Write radio traffic that belongs to no card in the radio log on page {page('radio_log')}. When CAD "
        f"is back, page {page('catch_up')} explains how to enter the cards."
    )
    book.sheets.y -= 12
    blanks.draw_card(book.sheets, "")


def draw_report_numbers(book: Book) -> None:
    sheets, numbering = book.sheets, Numbering.current()
    book.begin("numbers", PART, "Report numbers")
    example = (
        report_numbers.write(numbering.pattern, timezone.localdate().year, 123) if numbering.pattern else ""
    )
    book.steps(
        "Have one person issue every report number, from one copy of this sheet, so that none is used twice.",
        "If you are certain of CAD's next number, write it in the first table and count up from it."
        + (f" CAD's numbers look like {example}." if example else ""),
        f"If you are not certain, use the reserved block, {numbering.reserved_first} to "
        f"{numbering.reserved_last}. Count down from its end, as the second table does, because the start of "
        "the block is kept for numbers that are issued by computer.",
        "When CAD is back, move its next number past the last one in the first table.",
    )
    columns = (("Card", 1.5), ("Unit", 1.2), ("Date and time", 2), ("Issued by", 2))
    book.form((("Next numbers from CAD", 2.5), *columns), spare_rows=12)
    sheets.y -= 10
    book.form(
        (("Reserved numbers", 2.5), *columns),
        ([number] for number in _unused_from_the_end(numbering)),
        spare_rows=0,
    )


def _unused_from_the_end(numbering: Numbering) -> list[str]:
    used = {
        *ReportNumber.objects.filter(reserved=True).values_list("number", flat=True),
        *map(str.upper, Card.objects.exclude(report_number="").values_list("report_number", flat=True)),
    }
    block = report_numbers.counting_down(numbering.reserved_first, numbering.reserved_last)
    return list(islice((number for number in block if number.upper() not in used), RESERVED_NUMBERS_LISTED))


def draw_blanks(book: Book) -> None:
    sheets = book.sheets
    book.begin("blank_cards", BLANKS, "Blank cards", with_heading=False)
    for _ in range(4):
        blanks.draw_card(sheets, "")
    logs = {
        "radio_log": (
            "Radio log",
            "Position",
            (("Time", 1), ("Unit", 1), ("Card", 1.2), ("What was said or done", 6), ("Initials", 0.9)),
        ),
        "relay_log": (
            "Relay's call log",
            "Relay location",
            (
                ("Received", 1),
                ("Card", 1.1),
                ("Call and location", 3.8),
                ("Unit", 1),
                ("Sent", 0.9),
                ("Arrived", 0.9),
                ("Cleared", 0.9),
                ("Disposition", 1.2),
            ),
        ),
        "volunteer_log": (
            "Volunteers' activity log",
            "Location",
            (("Time", 1), ("Identifier", 1.5), ("Activity", 6.5), ("Initials", 0.9)),
        ),
    }
    for key, (title, where, columns) in logs.items():
        book.begin(key, BLANKS, title)
        sheets.write_in("Date", where, "Kept by")
        sheets.y -= 6
        book.form(columns)
