"""Reads the after-action report, and plays a made-up outage that gives every part of it something to say."""

from catchup.paper.report import pdf_file
from catchup.review import report
from dispatchfallback.core.models import Agency
from outages.models import Outage
from tests.catchup.work import enter
from tests.outages.work import declare, mark
from tests.support.desk import action, add_list_rows, at
from tests.support.pdf import pages_of


def built(number=1):
    return report.build_report(Outage.objects.get(number=number))


def rows(title, number=1):
    """Return the rows of one table, with ` | ` between the cells and ` / ` between a cell's lines."""
    content = built(number)
    tables = [
        content.facts,
        content.urgent_calls,
        content.timeline_table,
        *content.sections,
        content.recommendations,
    ]
    (section,) = [each for each in tables if each.title == title]
    return [" | ".join(row).replace("\n", " / ") for row in section.rows]


def printed(number=1):
    """Return the text of each page of the PDF, with each run of whitespace as one space."""
    content = pdf_file(Agency.objects.get(), Outage.objects.get(number=number))
    return [" ".join(page.split()) for page in pages_of(content)]


def play_radio_failure(chief, set_clock):
    """Play an outage from 10:00 to 13:30, and return its first card."""

    def do(time, kind, /, **fields):
        set_clock(at(time))
        return chief.do(kind, **fields)

    add_list_rows("units", *({"call_sign": f"P{number}"} for number in range(1, 6)))
    set_clock(at("10:00"))
    radio = declare(chief, "radio", "1")
    do("10:02", "checklist.mark", failure=radio, item="notify.commander", state="tried")
    do("10:04", "checklist.mark", failure=radio, item="notify.commander", state="reached")
    do("10:05", "relay.post", relay="Hilltop", holder="Sgt Sample", callback="555-0142")
    do("10:06", "roll.start")
    do("10:07", "roll.mark", unit="P1", result="heard")
    do("10:08", "roll.mark", unit="P2", result="not_heard", sent="P1")
    do("10:09", "post.fill", name="Phone operator", holder="Sam Sample")
    set_clock(at("10:20"))
    card = chief.open(priority="1", call_type="ROBBERY")
    do("10:21", "card.broadcast", card=card)
    do("10:22", "unit.dispatch", card=card, unit="P3")
    do("10:26", "unit.stamp", card=card, unit="P3", stamp="arrived")
    signal = action("signal.start", card=card)
    chief.send(signal)
    do("10:27", "signal.read", signal=signal["id"], script="start")
    do("10:35", "signal.lift", signal=signal["id"], reason="The unit's radio is dead")
    set_clock(at("10:40"))
    declare(chief, "radio", "5")
    set_clock(at("11:15"))
    mark(chief, radio, "notify.chief", "reached", time="1050")
    do("11:16", "staff.call", name="Lee Example", state="coming", note="In 20 minutes")
    do("11:40", "staff.call", name="Lee Example", state="arrived")
    do("11:45", "volunteer.check_in", name="Val Example", identifier="Team 1")
    do("11:55", "volunteer.log", name="Val Example", text="Relayed traffic from the hospital")
    do("12:30", "volunteer.check_out", name="Val Example")
    do("12:35", "log.write", text="The generator is running.")
    do("12:40", "card.close", card=card, disposition="ARREST")
    do("13:00", "failure.restore", failure=radio)
    do("13:05", "relay.stand_down", relay="Hilltop")
    set_clock(at("13:10"))
    enter(chief, "881")
    do("13:15", "card.note", card=card, text="The victim called back")
    do("13:20", "entry.excuse_all", reason="Minor")
    do("13:30", "outage.end")
    return card
