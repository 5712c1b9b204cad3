"""Splits a command's free text into fields, without using the database.

static/cards/unsent/pieces.js does the same when the server is unreachable. A test checks that the two agree.
"""

import re

from cards.involved import ROLES
from cards.vocabulary import ACTIVITIES

Fields = dict[str, str]
_MILEAGE = r"(?:[0-9]{1,7}|[0-9]{1,3},[0-9]{3})(?:\.[0-9]{1,2})?"
# A plate mixes letters and digits, but is not a street (103rd), a highway (US101) or a house number (120B).
_PLATE = re.compile(
    r"(?![0-9]+(?:st|nd|rd|th|[a-z])$|(?:us|sr|hwy|rt|i)-?[0-9]{1,3}$)(?=.*[0-9])(?=.*[a-z])[a-z0-9-]{5,9}",
    re.I,
)


def _split(text: str) -> list[str]:
    return [piece.strip() for piece in text.split(";")]


def _nonempty(**fields: str) -> Fields:
    return {name: text for name, text in fields.items() if text}


def _plate_in(text: str) -> tuple[str, str]:
    """Returns the first or last word if it looks like a plate, and the rest of the text."""
    words = text.split()
    for index in (0, -1) if words else ():
        if _PLATE.fullmatch(words[index].strip(",")):
            return words.pop(index).strip(",").upper(), " ".join(words).strip(", ")
    return "", text


def stop(text: str) -> Fields:
    """Parses `LOCATION; PLATE; VEHICLE`. A word that is clearly a plate needs no semicolons around it."""
    words = text.split()
    plates = [index for index, word in enumerate(words) if _PLATE.fullmatch(word.strip(","))]
    if ";" not in text and len(plates) == 1 and 0 < plates[0] < len(words) - 1:
        text = f"{' '.join(words[: plates[0] + 1])}; {' '.join(words[plates[0] + 1 :])}"
    first, *rest = _split(text)
    plate, location = _plate_in(first)
    if plate and not location and rest:
        location = rest.pop(0)
    elif not plate and rest:
        plate, rest[0] = _plate_in(rest[0])
        if not plate and len(rest[0].split()) <= 1:
            plate = rest.pop(0).upper()
    return _nonempty(location=location, plate=plate, vehicle="; ".join(filter(None, rest)))


def busy(text: str) -> Fields:
    """Parses `ACTIVITY; PLACE; MINUTES`.

    No semicolon is needed after a standard activity, or before minutes that are written like `30m`.
    """
    timed = re.search(
        r"(?:(?:^|;) *([0-9]{1,4})|(?:^|[; ]) *([0-9]{1,4}) ?m(?:in(?:ute)?s?)?) *$", text, re.I
    )
    activity, *rest = _split(text[: timed.start()] if timed else text)
    word, _, after = activity.partition(" ")
    minutes = (timed[1] or timed[2]) if timed else ""
    if word.capitalize() in ACTIVITIES:
        # In "station 2", the number is part of the place. In "meal 30", it is the minutes.
        place = activity if word.capitalize() == "Station" and after.strip().isdecimal() else after.strip()
        if not minutes and re.fullmatch(r"[0-9]{2,3}", place):
            place, minutes = "", place
        activity, rest = word.capitalize(), [re.sub(r"^(at|@) +", "", place, flags=re.I), *rest]
    return _nonempty(activity=activity, place="; ".join(filter(None, rest)), minutes=minutes)


def transport(text: str) -> Fields:
    """Parses `DESTINATION; MILEAGE`, or either alone.

    Without a semicolon, a number after the destination is a mileage only if it has at least four digits or a
    decimal point.
    """
    match = re.search(rf"(?:^|;) *({_MILEAGE}) *$", text) or re.search(
        rf" (?=[0-9,]{{4}}|[0-9]+\.)({_MILEAGE}) *$", text
    )
    destination = re.sub(r"^to +", "", (text[: match.start()] if match else text).strip("; "), flags=re.I)
    return _nonempty(destination=destination, mileage=match[1] if match else "")


def person(text: str) -> Fields:
    """Parses `ROLE; NAME; DESCRIPTION`. The role is optional. A single other piece is the description."""
    word, rest = re.split(r"[ ;:,]+", f"{text} ", maxsplit=1)
    role = word.capitalize() if word.capitalize() in ROLES else ""
    *name, description = _split((rest if role else text).strip())
    return _nonempty(
        role=role, name="".join(name[:1]), description="; ".join(filter(None, [*name[1:], description]))
    )


def vehicle(text: str) -> Fields:
    """Parses `PLATE; DESCRIPTION`, or either alone."""
    first, *rest = _split(text)
    plate, first = _plate_in(first)
    if not plate and rest and len(first.split()) <= 1:
        plate, first = first.upper(), ""
    return _nonempty(plate=plate, description="; ".join(filter(None, [first, *rest])))


def tow(text: str) -> Fields:
    """Parses `PLATE; COMPANY; VEHICLE AND REASON`. With no plate, the company comes first."""
    first, *rest = _split(text)
    plate, first = _plate_in(first)
    company, *description = [*filter(None, [first]), *rest] or [""]
    return _nonempty(plate=plate, company=company, description="; ".join(filter(None, description)))


def self_assigned_status(text: str) -> str:
    """Returns the status of a unit that self-assigns, or an empty string if the words are not recognized."""
    word = re.sub(r"[\s_-]", "", text.lower())
    on_scene_words = ("onscene", "scene", "arrived", "ar", "os", "97", "1097", "1023")
    return (
        "arrived" if word in on_scene_words else "en_route" if word in ("", "enroute", "er", "1076") else ""
    )
