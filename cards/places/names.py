"""Normalizes street names, so that different spellings of one street can be compared."""

import re
import unicodedata
from typing import NamedTuple

from rapidfuzz.distance import OSA

_TYPES = (
    "ST STREET STR|AVE AVENUE AV AVEN|BLVD BOULEVARD BL BLV BOUL|RD ROAD|DR DRIVE DRV|CT COURT CRT|PL PLACE|"
    "LN LANE|WAY WY|TER TERRACE TERR TE|HWY HIGHWAY HY|FWY FREEWAY|EXPY EXPRESSWAY EXPWY|PKWY PARKWAY PKY PY|"
    "CIR CIRCLE CR|ALY ALLEY AL|PLZ PLAZA PZ|SQ SQUARE|TRL TRAIL|CRES CRESCENT|CL CLOSE|GDNS GARDENS|LOOP LP"
)
STREET_TYPES = {word: group.split()[0] for group in _TYPES.split("|") for word in group.split()}
_POINTS = "N NORTH|S SOUTH|E EAST|W WEST|NE NORTHEAST|NW NORTHWEST|SE SOUTHEAST|SW SOUTHWEST"
DIRECTIONS = {word: group.split()[0] for group in _POINTS.split("|") for word in group.split()}
_TITLES = {"ST": "SAINT", "MT": "MOUNT", "FT": "FORT", "PT": "POINT"}
_UNITS = (
    "FIRST SECOND THIRD FOURTH FIFTH SIXTH SEVENTH EIGHTH NINTH TENTH ELEVENTH TWELFTH THIRTEENTH FOURTEENTH "
    "FIFTEENTH SIXTEENTH SEVENTEENTH EIGHTEENTH NINETEENTH"
)
_TENS = "TWENT THIRT FORT FIFT SIXT SEVENT EIGHT NINET"
_ORDINALS = {word: number for number, word in enumerate(_UNITS.split(), start=1)}
_ORDINALS |= {f"{stem}IETH": 10 * number for number, stem in enumerate(_TENS.split(), start=2)}
_TENS_BEFORE = {f"{stem}Y": 10 * number for number, stem in enumerate(_TENS.split(), start=2)}


class StreetName(NamedTuple):
    core: str
    """`N 03rd Street` and `North Third St` both have the core 3, the type ST and the direction N."""
    type: str = ""
    direction: str = ""

    def could_be(self, other: "StreetName", *, unfinished: bool = False) -> bool:
        """Whether the two could be one street, allowing for a missing type or direction, or a small typo."""
        if any(mine and theirs and mine != theirs for mine, theirs in zip(self[1:], other[1:], strict=True)):
            return False
        if self.core == other.core or any(char.isdigit() for char in self.core + other.core):
            return self.core == other.core
        if unfinished and len(self.core) >= 3 and other.core.startswith(self.core):
            return True
        return OSA.distance(self.core, other.core) <= min(len(self.core), len(other.core), 8) // 4


def fold(text: str) -> str:
    """Returns the text in uppercase with no accents, for comparing."""
    if text.isascii():
        return text.upper()
    return "".join(
        char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char)
    ).upper()


def words_of(text: str) -> list[str]:
    """Splits text into uppercase words, and turns ordinals such as `03rd` and `Third` into plain numbers."""
    words: list[str] = []
    for word in re.findall(r"[^\W_]+", re.sub("['\u2019]", "", fold(text))):
        if digits := re.fullmatch(r"0*([0-9]+)(?:ST|ND|RD|TH)?", word):
            word = digits[1]
        elif word in _ORDINALS:
            tens = _TENS_BEFORE[words.pop()] if words and words[-1] in _TENS_BEFORE else 0
            word = str(tens + _ORDINALS[word])
        words.append(word)
    return words


def street_name(words: list[str]) -> StreetName:
    words, direction, street_type = list(words), "", ""
    if len(words) > 1 and words[-1] in DIRECTIONS:
        direction = DIRECTIONS[words.pop()]
    if len(words) > 1 and words[-1] in STREET_TYPES:
        street_type = STREET_TYPES[words.pop()]
    for end in (-1, 0):
        if len(words) > 1 and not direction and words[end] in DIRECTIONS:
            direction = DIRECTIONS[words.pop(end)]
    if len(words) > 1:
        words[0] = "" if words[0] == "THE" else _TITLES.get(words[0], words[0])
    return StreetName(
        "".join(STREET_TYPES.get(word, word) if len(words) > 1 else word for word in words),
        street_type,
        direction,
    )
