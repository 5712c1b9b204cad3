from cards.models.cards import Assignment, Bolo, Card, Note, Series, Unit
from cards.models.drills import DrillCall, Playback
from cards.models.lists import (
    Alias,
    CallType,
    Disposition,
    Hazard,
    Priority,
    RosterUnit,
    StationPager,
    StatusTimer,
    Street,
)
from cards.models.numbers import NextReportNumber, Numbering, ReportNumber
from cards.models.paging import Page, PagedDrill, PageLayout
from cards.models.radio import Handoff, Relay, RollCall, RollEntry, Signal
from cards.models.rejected import RejectedAction

__all__ = [
    "Alias",
    "Assignment",
    "Bolo",
    "CallType",
    "Card",
    "Disposition",
    "DrillCall",
    "Handoff",
    "Hazard",
    "NextReportNumber",
    "Note",
    "Numbering",
    "Page",
    "PageLayout",
    "PagedDrill",
    "Playback",
    "Priority",
    "RejectedAction",
    "Relay",
    "ReportNumber",
    "RollCall",
    "RollEntry",
    "RosterUnit",
    "Series",
    "Signal",
    "StationPager",
    "StatusTimer",
    "Street",
    "Unit",
]
