"""Parses a typed line. It uses no database: the caller passes in the agency's aliases and the call signs."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from rapidfuzz import process
from rapidfuzz.distance import OSA

from cards.command_line.verbs import VERBS, WORDS, Verb
from cards.vocabulary import code, sign_key

_WORD = re.compile(r"[\s,]*([^\s,;]+)")
_CARD = re.compile(r"#(\S*)|((?:[A-Z]{1,4}[0-9]{2}|DRILL)-[0-9]{4,})", re.IGNORECASE)
_TIME = re.compile(
    r"(?<![^\s,;])@((?:[0-9]+[-/][-/0-9]+ +)?[^\s,;]*(?: +[ap]m\b)?(?: +(?:first|second)\b)?)", re.I
)
_CLEARLY_A_TIME = re.compile(
    r"-[0-9]{1,4}|([-/0-9]+ +)?([0-9]{4}|[0-9]{6}|[0-9]{1,2}(:[0-9]{2})+)( ?[ap]m)?( +\w+)?", re.I
)
MAX_CALL_SIGN_WORDS = 4
_LONGEST_SHORT_WORD = 2
_TEXT_AFTER_UNITS = ("onduty", "transporting", "hospital")
_VERBS_FOR_KNOWN_UNITS_ONLY = ("note", "person", "vehicle", "tow")


class InvalidCommand(Exception):
    """Says why a line cannot be carried out. `offers` maps corrected lines to their labels."""

    def __init__(self, message: str, offers: Mapping[str, str] | None = None) -> None:
        super().__init__(message)
        self.offers = dict(offers or {})


@dataclass
class Command:
    """A parsed line."""

    verb: str
    cards: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    time: str = ""
    text: str = ""

    def __str__(self) -> str:
        """Returns a line for this command. It uses the full verb, since an agency can redefine short ones."""
        targets = [*(f"#{card}" for card in self.cards), ", ".join(self.units), self.time and f"@{self.time}"]
        text = f"; {self.text}" if self.text and self.verb in _TEXT_AFTER_UNITS else f" {self.text}"
        return (" ".join(filter(None, [self.verb, *targets])) + text).strip()


def nearest(word: str, choices: Collection[str], limit: int = 3) -> list[str]:
    """Returns the choices that are within a typo or two of the word, closest first."""
    matches = process.extract(
        word, list(choices), scorer=OSA.distance, score_cutoff=1 + len(word) // 5, limit=limit
    )
    return [choice for choice, _, _ in matches]


def parse(line: str, aliases: Mapping[str, str], call_signs: Collection[str]) -> Command:
    name, rest = _verb(line.strip(), WORDS | dict(aliases), call_signs)
    command, verb = Command(name), VERBS[name]
    while word := _WORD.match(rest):
        card = _CARD.fullmatch(word[1])
        if (
            verb.timed
            and (time := _TIME.match(rest, word.start(1)))
            and not (command.time and verb.text == "free")
        ):
            _set_time(command, time[1])
            rest = rest[time.end() :]
        elif card and len(command.cards) < verb.cards and not (verb.text == "free" and command.units):
            if not card[1] and not card[2]:
                raise InvalidCommand("Put the card's number right after #, as in #42.")
            command.cards.append(code(card[1] or card[2]))
            rest = rest[word.end() :]
        elif not card and (taken := _unit(command, verb, rest, call_signs)):
            command.units += [] if taken[0] in command.units else [taken[0]]
            rest = taken[1]
        else:
            break
    _take_text(command, verb, rest)
    return command


def _verb(line: str, words: Mapping[str, str], call_signs: Collection[str]) -> tuple[str, str]:
    """Returns the command's name and the rest of the line, whether the verb or the unit comes first."""
    first = _WORD.match(line)
    if not first:
        raise InvalidCommand("Type a command, or ? for the list.")
    subject, rest = _call_sign(line, call_signs)
    leading = _leading_verb(line, words, call_signs)
    # "TOW 1" means the unit TOW 1 rather than the command `tow`, but "n 1" never means the unit N1.
    is_spelled_out = subject in call_signs and code(line[: len(line) - len(rest)]).strip(", ") == subject
    if not leading or (is_spelled_out and len(subject) > _LONGEST_SHORT_WORD):
        leading = _verb_after(subject, rest, words, call_signs) or leading
    if leading:
        return leading
    # A line with only a card or a unit opens that card, or that unit's call.
    second = _WORD.match(rest)
    if not second and (subject in call_signs or _CARD.fullmatch(subject)):
        return "open", line
    if second and subject in call_signs and _call_sign(rest, call_signs)[0] in call_signs:
        raise InvalidCommand(
            "Say what the units are doing, as in: 1A12 1A14 er. Some commands take only one unit."
        )
    if second and subject in call_signs and words.get(second[1].lower()) in ("cancel", "close"):
        advice = f"“{second[1]}” is for a whole call. To take one unit off its call, clear it."
        raise InvalidCommand(advice, {f"clear {subject}": "Clear this unit"})
    wrong = second if second and subject in call_signs else first
    before, after = (line[: len(line) - len(rest)] + " ", rest) if wrong is second else ("", line)
    similar = [word for word in words if word.startswith(wrong[1].lower())] + nearest(wrong[1].lower(), words)
    offers = {f"{before}{word}{after[wrong.end() :]}": VERBS[words[word]].does for word in similar[:4]}
    raise InvalidCommand(f"“{wrong[1]}” is not a command.", offers)


def _leading_verb(text: str, words: Mapping[str, str], call_signs: Collection[str]) -> tuple[str, str] | None:
    """Returns the command that starts the text, and the rest. The verb may be a phrase like "on scene"."""
    first = _WORD.match(text)
    if not first:
        return None
    word, rest = first[1].lower(), text[first.end() :]
    # Do not look for a phrase if the first word is the agency's own alias, or if a unit follows it, as in "on
    # DUTY 1".
    is_one_word = word in words and (
        words[word] != WORDS.get(word)
        or (_WORD.match(rest) and _call_sign(rest, call_signs)[0] in call_signs)
    )
    for phrase in (
        () if is_one_word else (candidate for candidate in words if candidate.startswith(f"{word} "))
    ):
        if match := re.match(rf"{phrase[len(word) :].replace(' ', ' +')}(?![^\s,;])", rest, re.I | re.A):
            return words[phrase], rest[match.end() :]
    return (words[word], rest) if word in words else None


def _verb_after(
    subject: str, rest: str, words: Mapping[str, str], call_signs: Collection[str]
) -> tuple[str, str] | None:
    """Finds a verb that follows its units, as on the radio: "1A12 10-97", "1A12 97", "1A12 1A14 en route"."""
    subjects = [subject]
    while word := _WORD.match(rest):
        verb_and_rest = _leading_verb(rest, words, call_signs)
        unit, after = _call_sign(rest, call_signs)
        is_unit = unit in call_signs
        if not (verb_and_rest or is_unit) and subject in call_signs and (name := words.get(f"10-{word[1]}")):
            verb_and_rest = name, rest[word.end() :]
        if verb_and_rest:
            takes = VERBS[verb_and_rest[0]].units
            fits = takes in ("known", "many") if subjects[1:] else takes != "none" or _CARD.fullmatch(subject)
            return (verb_and_rest[0], f"{', '.join(subjects)} {verb_and_rest[1]}") if fits else None
        if not (is_unit and subject in call_signs):
            break
        subjects, rest = [*subjects, unit], after
    return None


def _unit(command: Command, verb: Verb, rest: str, call_signs: Collection[str]) -> tuple[str, str] | None:
    """Returns the next call sign and the rest of the line, or None if the verb takes no unit here."""
    if verb.units == "none" or (
        verb.units == "one" and (command.units or (verb.text == "free" and command.cards))
    ):
        return None
    call_sign, after = _call_sign(rest, call_signs)
    must_be_known = (
        verb.units == "known" and (command.units or command.cards)
    ) or command.verb in _VERBS_FOR_KNOWN_UNITS_ONLY
    return (
        None
        if call_sign.startswith("@") or (must_be_known and call_sign not in call_signs)
        else (call_sign, after)
    )


def _call_sign(text: str, known: Collection[str]) -> tuple[str, str]:
    """Returns the call sign that starts the text, and the rest of the text.

    The longest call sign on the board wins. If none matches, the call sign is one word, or a word and a
    number, as in Engine 5.
    """
    words = list(re.finditer(r"[^\s,;]+", text.lstrip(" \t,").split(",")[0].split(";")[0]))
    offset = len(text) - len(text.lstrip(" \t,"))
    spans = [
        (code(text[offset : offset + word.end()]), text[offset + word.end() :])
        for word in words[:MAX_CALL_SIGN_WORDS]
    ]
    if not spans:
        word = _WORD.match(text)
        assert word is not None
        return code(word[1]), text[word.end() :]
    for span in reversed(spans):
        if span[0] in known:
            return span
    # "Engine5" is ENGINE 5, and "E 5" is E5.
    keys = {sign_key(each): each for each in sorted(known, reverse=True)}
    for typed, rest in reversed(spans):
        if sign_key(typed) in keys and not re.search(r"[#@]", typed):
            return keys[sign_key(typed)], rest
    numbered = (
        len(spans) > 1 and re.fullmatch(r"[^\W\d]{3,} [0-9]+", spans[1][0]) and words[1][0] not in known
    )
    return spans[1] if numbered else spans[0]


def _take_text(command: Command, verb: Verb, rest: str) -> None:
    """Saves the rest of the line as the command's text, after taking out an @time where one is allowed."""
    for time in reversed(list(_TIME.finditer(rest)) if verb.timed else []):
        ends_a_call = (
            verb.text == "call"
            and rest[time.end() :].strip()[:1] in ("", ";")
            and _CLEARLY_A_TIME.fullmatch(time[1])
        )
        if verb.text == "code" or ends_a_call:
            _set_time(command, time[1])
            rest = f"{rest[: time.start()].rstrip()} {rest[time.end() :].lstrip()}"
    # In a call, a leading semicolon says that the location is not known.
    command.text = rest.strip().lstrip(", " if verb.text == "call" else ",; ").strip()
    if command.text and verb.text == "none":
        raise InvalidCommand(
            f"“{command.text}” does not belong here. Type it like this: {verb.short} {verb.example}".strip()
        )


def _set_time(command: Command, time: str) -> None:
    if not time:
        raise InvalidCommand("Put the time right after @, as in @1432 or @-5.")
    if command.time:
        raise InvalidCommand("Enter only one @time.")
    command.time = time


def call_fields(text: str) -> dict[str, str]:
    """Parses `LOCATION; TYPE; WHAT HAPPENED`. A priority such as `p2` may be added as another piece."""
    location, *pieces = (piece.strip() for piece in text.split(";"))
    fields = {"location": location}
    if priorities := [
        piece for piece in pieces[:2] + pieces[-1:] if re.fullmatch(r"p ?[0-9]{1,2}", piece, re.IGNORECASE)
    ]:
        pieces.remove(priorities[0])
        fields["priority"] = priorities[0][1:].strip()
    fields |= {"call_type": pieces[0] if pieces else "", "narrative": "; ".join(filter(None, pieces[1:]))}
    return {name: value for name, value in fields.items() if value}
