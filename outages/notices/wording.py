"""Writes the message that someone receives about a failure. These are pure functions."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

# A row's `say` is written to the caller. Only the part that is meant for the other person is passed on.
# A sentence with a condition is left out, because only the caller can tell whether it holds.
_REQUEST = re.compile(
    r"(?:(?:call|contact|notify|page|phone) [\w ]+,? (?:and|then) )?(?:ask|tell|remind) (?:them|him|her) "
    r"(to|not to|that) (.+)",
    re.IGNORECASE,
)
_SENTENCE_END = re.compile(r"(?<=[.!?]) (?=[A-Z])")
_ABBREVIATION = re.compile(
    r"\b(?:[A-Z]|Ave|Bldg|Capt|Cmdr|Dept|Dr|Ft|Lt|Mr|Mrs|Ms|Mt|No|Ofc|Rd|Rm|Sgt|St)\.$"
)
# "They" may also mean the generators or the units, so it becomes "you" only in these phrases.
_ABOUT_THE_RECIPIENT = {
    "they are on the way": "you are on the way",
    "they are on their way": "you are on your way",
    "they are coming": "you are coming",
    "they took over": "you took over",
    "they will arrive": "you will arrive",
    "their arrival": "your arrival",
    "their center": "your center",
    "their centre": "your center",  # codespell:ignore centre
    "their ETA": "your ETA",
}
DO_NOT_CALL = "Do not call the dispatch center's regular number."
CALL_AS_USUAL = "The dispatch center's regular number works again."
STAND_DOWN = "Please stand down. Volunteers are no longer needed, so do not report if you are on your way."
_UNFILLED = re.compile(r"\[[^\]]+\]")


def request_in(say: str) -> str:
    """Turn "Ask them to respond." into "Please respond.", and leave out what is only meant for the caller."""
    requests = []
    for sentence in _sentences_in(say):
        match = _REQUEST.fullmatch(sentence)
        if match and _UNFILLED.search(match[2]):
            requests.append("Please stand by for instructions.")
        elif match:
            text = match[2]
            for theirs, yours in _ABOUT_THE_RECIPIENT.items():
                text = text.replace(theirs, yours)
            opening = {"to": "Please ", "not to": "Please do not ", "that": ""}[match[1].lower()]
            requests.append(_sentence(opening + text))
    return " ".join(dict.fromkeys(requests))


def _sentences_in(text: str) -> list[str]:
    sentences: list[str] = []
    for piece in _SENTENCE_END.split(" ".join(text.split())):
        is_continued = sentences and _ABBREVIATION.search(sentences[-1])
        sentences.append(f"{sentences.pop()} {piece}" if is_continued else piece)
    return sentences


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + ("" if text.endswith((".", "!", "?")) else ".")


@dataclass(frozen=True, kw_only=True)
class Facts:
    """What every message about one level of one failure says. Times are already written out."""

    agency: str
    level: str
    affected: Sequence[str] = ()
    """What is down, for a level whose name does not say."""
    started: str
    changed: str = ""
    """When the failure reached this level, if that was later than its start."""
    first_level: str = ""
    """The level at which the failure began, if that was a different one."""
    restored: str = ""
    is_failure: bool = True
    """False for a level at which nothing is down, such as a call-out. It ends, and is not restored."""
    is_on_cards: bool = False
    """True if CAD is back, but its return has not been announced."""
    expected: str = ""
    comments: Sequence[str] = ()
    """What was typed with each declaration, latest first, as whole lines."""
    number_to_call: str = ""
    are_phones_down: bool = False
    are_phones_back: bool = False
    sender: str

    @property
    def subject(self) -> str:
        if not self.restored:
            return f"{self.agency}: {self.level}"
        if not self.is_failure:
            return f"{self.agency}: {self.level} has ended"
        return f"RESTORED at {self.agency}: {self.level} has ended"

    def notification(self, requests: Sequence[str]) -> str:
        """Return the message's text. What matters most comes first, because a pager may cut it short."""
        return "\n".join([*self.lines(requests), self._signature])

    def lines(self, requests: Sequence[str] = ()) -> list[str]:
        """Return a notification's lines, without the sender's name."""
        if self.restored:
            news = [
                f'The failure is over. {self.agency} reports that "{self.level}" ended at {self.restored}.'
                if self.is_failure
                else f"{self.agency} reports: {self.level} has ended, as of {self.restored}.",
                "When this was written, dispatch had not yet moved back from cards to CAD."
                if self.is_on_cards
                else "",
            ]
            details = [self._beginning]
        else:
            news = [f"{self.agency} reports: {self.level}, since {self.changed or self.started}."]
            details = [
                f"Affected: {'; '.join(self.affected)}." if self.affected else "",
                self._beginning if self.changed else "",
                _sentence(f"Expected duration: {self.expected}") if self.expected else "",
            ]
        comments = map(_sentence, self.comments)
        return list(filter(None, [*news, *dict.fromkeys(requests), *comments, *self._phones, *details]))

    def script(self, words: str, *, is_correction: bool = False) -> str:
        """Return the text of a script's message, which keeps the agency's exact words."""
        opening = f"{'Correction: ' if is_correction else ''}{words}"
        return "\n".join([opening, *map(_sentence, self.comments), *self._phones, self._signature])

    @property
    def _phones(self) -> list[str]:
        if self.are_phones_back:
            return [CALL_AS_USUAL]
        number = [_sentence(f"To reach us, call {self.number_to_call}")] if self.number_to_call else []
        return [DO_NOT_CALL, *number] if self.are_phones_down else number

    @property
    def _beginning(self) -> str:
        if self.first_level:
            return f"The failure began at {self.started}, as {self.first_level}."
        return f"{'It' if self.restored else 'The failure'} began at {self.started}."

    @property
    def _signature(self) -> str:
        return f"Sent by {self.sender}."
