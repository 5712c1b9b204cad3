"""Prints one-time codes on slips that are folded, sealed and kept with the manual dispatch kit."""

from django.utils.text import Truncator

from dispatchfallback.core.fonts import LABEL_FONT, wrap
from dispatchfallback.core.models import Agency
from dispatchfallback.core.printing import Sheets
from outages.models import AccessCode

SLIP_HEIGHT = 150.0


def pdf_file(agency: Agency, codes: list[tuple[AccessCode, str]], *, guest: str = "") -> bytes:
    """`guest` is the name of the person who printed the codes, if that person is a guest."""
    sheets = Sheets(agency, "Sealed codes: cut out each slip, fold it in on the dashed line, and seal it")
    canvas, third = sheets.canvas, (sheets.right - sheets.left) / 3
    for code, text in codes:
        sheets.make_room(SLIP_HEIGHT)
        top, left = sheets.y, sheets.left + 10
        canvas.rect(sheets.left, top, 3 * third, -SLIP_HEIGHT)
        canvas.setDash(3, 3)
        canvas.line(sheets.right - third, top, sheets.right - third, top - SLIP_HEIGHT)
        canvas.setDash()
        sheets.text(left, top - 28, str(code), 16, LABEL_FONT)
        outside = f"{code.get_role_display()}\n{agency.name}\nOpen only if you cannot sign in."
        if guest:
            outside += f"\nTemporary: it stops working when {Truncator(guest).chars(30)}'s access ends."
        inside = "On the sign-in page, choose “Use a one-time code”. The code works only once."
        for x, words in ((left, outside), (left + third, inside)):
            for index, line in enumerate(wrap(words, third - 20, 10)):
                sheets.text(x, top - 50 - 14 * index, line, 10)
        sheets.text(left + 2 * third, top - 80, text, 16, "Courier-Bold")
        sheets.y -= SLIP_HEIGHT + 12
    return sheets.finish()
