"""Finding cards by any words on them."""

import re
from typing import Any

from django.db.models import Q, QuerySet

from cards.models import Card
from cards.places.names import STREET_TYPES, fold, words_of

MAX_WORDS = 12


def searchable(text: str) -> str:
    """Returns text to search in: uppercase, no accents, plus standard street types and phone digits."""
    words = [STREET_TYPES.get(word, word) for word in words_of(text)]
    return " ".join([fold(text), *(word for word in words if word not in fold(text)), *_runs_of_digits(text)])


def _runs_of_digits(text: str) -> list[str]:
    return [re.sub(r"\D", "", run) for run in re.findall(r"\d[\d ().-]{4,}\d", text) if not run.isdecimal()]


def matching(cards: QuerySet[Card, Any], query: str) -> QuerySet[Card, Any]:
    """Returns the cards that contain every word of the query. `#42` matches a card's short number."""
    for word in fold(query.replace("\x00", "")).split()[:MAX_WORDS]:
        if re.fullmatch(r"#\d+", word):
            cards = cards.filter(number__endswith=f"-{word[1:].zfill(4)}")
        else:
            plain = re.sub(r"\D", "", word) if re.fullmatch(r"[\d().-]{6,}", word) else word.strip(",.()")
            # A plate is found whether or not it is typed with its hyphen.
            spellings = Q(words__contains=STREET_TYPES.get(plain, plain))
            if re.fullmatch(r"(?=.*\d)(?=.*[^\W\d])\w+(-\w+)+", plain):
                spellings |= Q(words__contains=plain.replace("-", ""))
            cards = cards.filter(spellings)
    return cards
