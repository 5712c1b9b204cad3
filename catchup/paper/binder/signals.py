"""The binder's page of scripts for closing a channel, and for calling any unit."""

from collections.abc import Iterable

from catchup.paper.binder.book import Book, with_blanks
from outages.procedures.definitions import Procedure

# For each script: the detail that holds its signal's name, its heading, and when to use it.
_USES = {
    "first": (
        "first_signal",
        "{}: close a channel",
        "Use this when the first unit reaches an incident in progress, such as a pursuit, a person with a "
        "gun, a felony stop or an officer who needs help.",
    ),
    "second": (
        "second_signal",
        "{}: a second emergency",
        "Use this when one channel is already closed. Routine traffic stops. It does not move to a third "
        "channel.",
    ),
    "lifted": (
        "",
        "Lift a signal",
        "Use this only when a unit on scene asks for it. A report that no more help is needed does not lift "
        "a signal.",
    ),
    "no_units": (
        "no_units_code",
        "{}: no unit is available",
        "Use this for an emergency when no unit is free. Write down each unit that answers and its location, "
        "and then choose whom to send.",
    ),
}


def draw(book: Book, procedures: Iterable[Procedure]) -> None:
    sheets = book.sheets
    for procedure in (each for each in procedures if each.signals):
        book.begin(f"signals of {procedure.id}", "Working on paper", "Signals and their scripts")
        sheets.paragraph(
            "Fill in the blanks before you broadcast. Write each broadcast's time on the call's card."
        )
        for name, (detail, heading, when) in _USES.items():
            signal = procedure.details[detail].value if detail in procedure.details else ""
            script = with_blanks(
                procedure, procedure.signals[name], {"agency": book.agency.name, "signal": signal}
            )
            sheets.subheading(heading.format(signal or "Signal"))
            sheets.paragraph(when)
            sheets.y -= 4
            sheets.paragraph(f"“{script}”", size=12, indent=12)
        channels = [
            (detail.label, detail.value)
            for name, detail in procedure.details.items()
            if name.endswith(("_channel", "_channels"))
        ]
        sheets.table((("Use", 1), ("Channel", 1)), channels, title="Channels", min_row_height=18)
