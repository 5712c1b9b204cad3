"""The boxes on a paper card. The printed blank and the form for typing it in both use this layout."""

from math import ceil
from typing import NamedTuple

from cards.fields import DETAILS, FIELDS
from cards.statuses import STAMP_HEADINGS

MAX_BOXES_IN_A_ROW = 5


class PaperBox(NamedTuple):
    name: str
    """The field of the `card.paper` action that the box fills."""
    label: str
    width: int
    """The box's share of the row's width."""


def _box_for(name: str, width: int) -> PaperBox:
    return PaperBox(name, FIELDS[name].label, width)


_SHORT_BOXES = [
    _box_for("call_type", 2),
    _box_for("priority", 1),
    *(_box_for(field.name, 2) for field in DETAILS),
]

RECEIVED = [PaperBox("date", "Date", 1), PaperBox("received", "Time received", 1), _box_for("location", 4)]
# The boxes are spread evenly, so that one is never left alone on a row.
_BOXES_PER_ROW = ceil(len(_SHORT_BOXES) / ceil(len(_SHORT_BOXES) / MAX_BOXES_IN_A_ROW))
CALL_ROWS = [
    _SHORT_BOXES[start : start + _BOXES_PER_ROW] for start in range(0, len(_SHORT_BOXES), _BOXES_PER_ROW)
]
NARRATIVE = _box_for("narrative", 1)
HANDOFF = [
    PaperBox("handed_to", "Handed to", 3),
    PaperBox("relayed", "Time relayed", 2),
    PaperBox("delivered", "Time delivered", 2),
]
UNIT = [PaperBox(name, label, 1) for name, label in {"unit": "Unit", **STAMP_HEADINGS}.items()]
CLOSING = [_box_for("disposition", 3), _box_for("report_number", 2), PaperBox("closed", "Time closed", 2)]
