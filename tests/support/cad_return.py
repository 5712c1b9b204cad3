"""The steps of going back to CAD."""

from catchup.models import Entry
from outages.models import Failure
from tests.outages.work import lines, mark


def enter_into_cad(desk, card, number):
    desk.do("entry.take", desk="one", card=card, take_over="yes")
    for flag in Entry.objects.get(card__number=card).open_flags:
        desk.do("entry.accept", card=card, flag=flag, reason="Not recorded")
    desk.do("entry.done", desk="one", card=card, cad_number=number)


def _latest():
    return [failure for failure in Failure.objects.all() if failure.is_cad_down][-1].pk


def announce(desk):
    failure = _latest()
    for key, line in lines(failure).items():
        if line.item.kind == "step" and line.is_outstanding:
            mark(desk, failure, key)
    mark(desk, failure, "restoration_scripts.back", "read")


def take_announcement_back(desk):
    mark(desk, _latest(), "restoration_scripts.back", "open")
