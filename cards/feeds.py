"""The live pages, each as the parts that it is made of."""

from cards import board
from cards.drills import player
from cards.late import review
from cards.radio import panels as radio
from dispatchfallback.core.backups import schedule
from dispatchfallback.core.live.feeds import Feed
from dispatchfallback.core.roles import Permission
from outages import panels as outage

EVERY_PAGE = (
    outage.banner,
    radio.alerts,
    radio.relays,
    board.lookouts,
    board.suspension,
    review.alert,
    schedule.alert,
)
_BOARD = (*EVERY_PAGE, board.next_number, board.in_cad, board.calls_and_units)

BOARD = Feed(Permission.WATCH_BOARD, _BOARD)
WALL = Feed(Permission.WATCH_BOARD, _BOARD, read_only=True)
COMMAND = Feed(
    Permission.WORK_CARDS,
    (*EVERY_PAGE, outage.command_panels, outage.levels, player.controls, board.at_a_glance),
)
RELAY = Feed(Permission.WORK_CARDS, (*EVERY_PAGE, radio.relayed_calls, radio.roll, board.at_a_glance))
RADIO = Feed(Permission.WORK_CARDS, (*EVERY_PAGE, radio.roll, radio.channels, board.at_a_glance))

FEEDS = {"board": BOARD, "wall": WALL, "command": COMMAND, "relay": RELAY, "radio": RADIO}
