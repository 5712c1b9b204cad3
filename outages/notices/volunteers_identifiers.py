"""Chooses the identifier that the department gives a volunteer, such as ARES 4."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence

from outages.notices.people import key_of

DEFAULT_TEAM = "Volunteer "
_NUMBERED = re.compile(r"(.*?)([0-9]{1,4})")


def identifier_key(identifier: str) -> str:
    """Return a key that is equal for identifiers that sound alike on the air, such as ARES 4 and ares-04."""
    parts = re.findall(r"[0-9]+|[^\W0-9_]+", key_of(identifier))
    return " ".join(part.lstrip("0") or "0" for part in parts) or key_of(identifier)


def next_free(known: Sequence[str]) -> str:
    """Return the lowest-numbered identifier that is not among these, in the style that most of them have."""
    numbered = [match.groups() for match in map(_NUMBERED.fullmatch, known) if match]
    # A long team name is passed over, so that the result always fits in the field.
    teams = Counter(team for team, _ in numbered if len(team) <= 30)
    team = teams.most_common(1)[0][0] if teams else DEFAULT_TEAM
    width = max((len(number) for name, number in numbered if name == team and number[0] == "0"), default=1)
    taken = set(map(identifier_key, known))
    candidates = (f"{team}{number:0{width}}" for number in itertools.count(1))
    return next(candidate for candidate in candidates if identifier_key(candidate) not in taken)
