from catchup.models.entries import Batch, BatchFile, Entry, StoredProfile
from catchup.models.paper import Blank
from catchup.models.readiness import UnusedDetail
from catchup.models.review import Recommendation, SignOff, Statement

__all__ = [
    "Batch",
    "BatchFile",
    "Blank",
    "Entry",
    "Recommendation",
    "SignOff",
    "Statement",
    "StoredProfile",
    "UnusedDetail",
]
