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
_UNFILLED = re.compile(r"\[[^\]]+\]")


def request_in(say: str) -> str:
    """Turn "Ask them to respond." into "Please respond.", and leave out what is only meant for the caller."""
    requests = []
    for sentence in _sentences_in(say):
        match = _REQUEST.fullmatch(sentence)
        if match and _UNFILLED.search(match[2]):
            requests.append("Please contact us for instructions.")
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
    restored: str = ""
    expected: str = ""
    sender: str

    @property
    def subject(self) -> str:
        return f"{self.agency}: {'RESTORED: ' if self.restored else ''}{self.level}"

    def notification(self, requests: Sequence[str]) -> str:
        """Return the message's text. What matters most comes first, because a pager may cut it short."""
        if self.restored:
            news = f"{self.agency} reports that this ended at {self.restored}: {self.level}."
            details = [f"It began at {self.started}."]
        else:
            news = f"{self.agency} reports: {self.level}, since {self.changed or self.started}."
            details = [
                f"Affected: {'; '.join(self.affected)}." if self.affected else "",
                f"The failure began at {self.started}." if self.changed else "",
                _sentence(f"Expected duration: {self.expected}") if self.expected else "",
            ]
        lines = [news, *dict.fromkeys(requests), *details, self._signature]
        return "\n".join(filter(None, lines))

    def script(self, words: str, *, is_correction: bool = False) -> str:
        """Return the text of a script's message, which keeps the agency's exact words."""
        return f"{'Correction: ' if is_correction else ''}{words}\n{self._signature}"

    @property
    def _signature(self) -> str:
        return f"Sent by {self.sender}."
