"""Takes callers' names and phone numbers out of typed text. This module does not use the database.

It can recognize a name only if that name is in a card's Caller field. docs/paging.md gives the exact rules.
"""

import re
from collections.abc import Iterable

NAME, PHONE = "(name withheld)", "(number withheld)"
MIN_PHONE_DIGITS = 7
MIN_NAME_LENGTH = 2

_FULL_NUMBER = re.compile(
    r"(?<![0-9])(?:(?:\+?1[ .-]?)?(?:\([2-9][0-9]{2}\)|[2-9][0-9]{2})[ ./-]{0,2}[0-9]{3}[ .-]?[0-9]{4}"
    r"|\+[0-9](?:[ .-]?[0-9]){7,14})(?![0-9])"
)
# In a location, this would also match a range of house numbers.
_LOCAL_NUMBER = re.compile(r"(?<![0-9A-Za-z-])[2-9][0-9]{2}[.-][0-9]{4}(?![0-9])")
_REPEATED_NAME = re.compile(rf"{re.escape(NAME)}(?: {re.escape(NAME)})+")
_WORD = re.compile(r"[^\W\d_]+")
# The Caller field often has a role or a business instead of a name, and some surnames are also words that a
# crew must see. None of these is removed by itself.
_ORDINARY_WORDS = frozenset(
    _WORD.findall("""
    a an and at by for from in is no not of on the to with mr mrs ms dr
    anonymous anon caller male female man woman unknown refused passerby neighbor employee manager owner
    name number withheld
    resident patient victim witness driver staff nurse security guard officer deputy police sheriff
    mother father mom dad wife husband son daughter child baby brother sister friend boyfriend girlfriend
    alarm fire smoke gas water power electric medical alert life school home house store company
    burn burns gun guns knife fall falls stroke heart head back hand foot blood pain cross strong
    black white brown green gray blue red young long short little north south east west
    """)
)


class Redactor:
    """Removes some callers' details. A word that is in `public_text` is on the page anyway, and stays."""

    def __init__(self, names: Iterable[str], phones: Iterable[str], public_text: str) -> None:
        kept = _ORDINARY_WORDS | set(_WORD.findall(public_text.lower()))
        words_of_names = [_WORD.findall(name) for name in names]
        self._full_names = _any_of(
            r"\W{1,3}".join(map(re.escape, words))
            for words in words_of_names
            if len(words) > 1 and not _ORDINARY_WORDS.issuperset(map(str.lower, words))
        )
        self._words = _any_of(
            re.escape(word)
            for words in words_of_names
            for word in words
            if len(word) >= MIN_NAME_LENGTH and word.lower() not in kept
        )
        numbers = (
            re.sub("[^0-9]", "", number)
            for phone in phones
            for number in (phone, *_FULL_NUMBER.findall(phone), *_LOCAL_NUMBER.findall(phone))
        )
        self._phones = [
            re.compile(rf"(?<![0-9]){'[ ().-]{0,2}'.join(spelling)}(?![0-9])")
            for digits in numbers
            if len(digits) >= MIN_PHONE_DIGITS
            for spelling in (digits, digits[-MIN_PHONE_DIGITS:])
        ]

    def from_place(self, text: str) -> str:
        """Remove only what is certain, because a street or a business may share the caller's name."""
        for pattern in (_FULL_NUMBER, *self._phones):
            text = pattern.sub(PHONE, text)
        return text

    def from_story(self, text: str) -> str:
        """Remove anything that looks like a phone number, and each part of a caller's name."""
        text = _LOCAL_NUMBER.sub(PHONE, self.from_place(text))
        for pattern in filter(None, (self._full_names, self._words)):
            text = pattern.sub(NAME, text)
        return _REPEATED_NAME.sub(NAME, text)


def _any_of(patterns: Iterable[str]) -> re.Pattern[str] | None:
    choices = "|".join(sorted(patterns, key=len, reverse=True))
    return re.compile(rf"(?<![^\W\d_])(?:{choices})(?![^\W\d_])", re.IGNORECASE) if choices else None
