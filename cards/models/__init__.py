from cards.models.cards import Assignment, Card, Lookout, Note, Series, Unit
from cards.models.lists import Alias, CallType, Disposition, Hazard, Priority, RosterUnit, Street
from cards.models.numbers import NextReportNumber, Numbering, ReportNumber

__all__ = [
    "Alias",
    "Assignment",
    "CallType",
    "Card",
    "Disposition",
    "Hazard",
    "Lookout",
    "NextReportNumber",
    "Note",
    "Numbering",
    "Priority",
    "ReportNumber",
    "RosterUnit",
    "Series",
    "Street",
    "Unit",
]
