"""The live pages, each defined by the functions that draw its parts."""

from cards import board
from cards.drills import player
from cards.late import review
from cards.radio import panels as radio
from dispatchfallback.core.backups import schedule
from dispatchfallback.core.live.feeds import Feed, Source
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.sending import alerts as messages
from outages import panels as outage
from outages.notices import callback_panels, volunteers_panels

EVERY_PAGE = (
    outage.banner,
    radio.alerts,
    radio.relays,
    board.bolos,
    board.suspension,
    board.card_alerts,
    board.lists_for_browsers,
    review.alert,
    schedule.alert,
    messages.alert,
)
_BOARD = (*EVERY_PAGE, board.next_number, board.in_cad, board.handover, board.calls_and_units)

UNIT_LIST = (("units", ("free", "busy", "away")),)

BOARD = Feed(Permission.WATCH_BOARD, _BOARD, joined=UNIT_LIST)
WALL = Feed(Permission.WATCH_BOARD, _BOARD, read_only=True, joined=UNIT_LIST)


def _for_workers(*sources: Source) -> Feed:
    """Returns a feed that includes the units, because a unit's emergency must show on every page."""
    return Feed(
        Permission.WORK_CARDS, (*EVERY_PAGE, *sources, board.pending_calls_and_units), joined=UNIT_LIST
    )


COMMAND = _for_workers(
    outage.command_panels, outage.levels, player.controls, callback_panels.summary, volunteers_panels.summary
)
RELAY = _for_workers(radio.relayed_calls, radio.roll)
RADIO = _for_workers(radio.roll, radio.channels)
CALLBACK = _for_workers(callback_panels.roster)
VOLUNTEERS = _for_workers(volunteers_panels.team)

FEEDS = {
    "board": BOARD,
    "wall": WALL,
    "command": COMMAND,
    "relay": RELAY,
    "radio": RADIO,
    "callback": CALLBACK,
    "volunteers": VOLUNTEERS,
}
