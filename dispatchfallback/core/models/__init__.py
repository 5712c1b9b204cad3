from dispatchfallback.core.models.accounts import ApiToken, User
from dispatchfallback.core.models.agency import Agency
from dispatchfallback.core.models.journal import JournalEntry, Mention
from dispatchfallback.core.models.lists import ListRow, ListVersion

__all__ = ["Agency", "ApiToken", "JournalEntry", "ListRow", "ListVersion", "Mention", "User"]
