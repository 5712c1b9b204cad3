from dispatchfallback.core.models.accounts import ApiToken, User
from dispatchfallback.core.models.agency import Agency
from dispatchfallback.core.models.journal import JournalEntry, Mention

__all__ = ["Agency", "ApiToken", "JournalEntry", "Mention", "User"]
