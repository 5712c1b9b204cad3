from dispatchfallback.core.models.accounts import ApiToken, User
from dispatchfallback.core.models.agency import Agency
from dispatchfallback.core.models.journal import JournalEntry, Mention
from dispatchfallback.core.models.lists import ListRow, ListVersion
from dispatchfallback.core.models.messages import Message, SendingLease, Service
from dispatchfallback.core.models.records import AccessEvent, Milestone

__all__ = [
    "AccessEvent",
    "Agency",
    "ApiToken",
    "JournalEntry",
    "ListRow",
    "ListVersion",
    "Mention",
    "Message",
    "Milestone",
    "SendingLease",
    "Service",
    "User",
]
