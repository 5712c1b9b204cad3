from cards.models.cards import Assignment, Card, Lookout, Note, Series, Unit
from cards.models.drills import DrillCall, Playback
from cards.models.held import Misfit
from cards.models.lists import Alias, CallType, Disposition, Hazard, Priority, RosterUnit, StatusTimer, Street
from cards.models.numbers import NextReportNumber, Numbering, ReportNumber
from cards.models.radio import Handoff, Relay, RollCall, RollEntry, Signal

__all__ = [
    "Alias",
    "Assignment",
    "CallType",
    "Card",
    "Disposition",
    "DrillCall",
    "Handoff",
    "Hazard",
    "Lookout",
    "Misfit",
    "NextReportNumber",
    "Note",
    "Numbering",
    "Playback",
    "Priority",
    "Relay",
    "ReportNumber",
    "RollCall",
    "RollEntry",
    "RosterUnit",
    "Series",
    "Signal",
    "StatusTimer",
    "Street",
    "Unit",
]
