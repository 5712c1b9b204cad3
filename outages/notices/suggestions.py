"""Guesses which contacts fill a role, such as "Chief of Police" for "Chief". A person makes the choice."""

import re
from collections.abc import Iterable

from outages.models import Contact
from outages.role_names import role_key

MAX_SUGGESTIONS = 12
# These words are in many titles, so they count only when a more telling word fits too.
_COMMON = {"supervisor", "commander", "center", "service", "staff", "officer", "city", "company", "radio"}
_IGNORED = {"all", "and", "associated", "every", "for", "of", "our", "the"}
# Other words that a contact list may use for a word in a role's name.
_ALSO_CALLED = {
    "amateur": {"ham", "are", "race"},  # ARES and RACES, without their final s
    "communication": {"comm", "dispatch"},
    "electrician": {"electric", "electrical"},
    "facility": {"building", "maintenance"},
    "management": {"manager", "director"},
    "neighboring": {"neighbor"},
    "operation": {"ops", "patrol"},
    "partner": {"backup"},
    "phone": {"telephone", "telco", "telecom"},
    "psap": {"911", "dispatch", "ecc"},
    "technical": {"it", "tech", "technician"},
}


def _words(text: str) -> set[str]:
    """Return the words in the text, in the singular."""
    words = set(re.findall(r"\w+", role_key(text))) - _IGNORED
    return {re.sub(r"ies$", "y", word).removesuffix("s") if len(word) > 3 else word for word in words}


def likely(role: str, contacts: Iterable[Contact]) -> list[Contact]:
    """Return the contacts whose role, organization or name resembles the role, the closest first."""
    wanted = _words(role)
    # In "Radio service" every word is common, and the first says the most.
    telling = wanted - _COMMON or _words(role.partition(" ")[0])
    scored = []
    for contact in contacts:
        theirs = _words(f"{contact.role} {contact.organisation} {contact.name}")
        similar = {word for word in wanted if _ALSO_CALLED.get(word, set()) & theirs}
        if telling & (theirs | similar):
            extra = len(_words(contact.role) - wanted)
            scored.append(((-len(wanted & theirs), -len(similar), extra), contact))
    return [contact for _, contact in sorted(scored, key=lambda pair: pair[0])][:MAX_SUGGESTIONS]
