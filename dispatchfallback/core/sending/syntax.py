"""What the parts of an address may contain, and how typed text is made safe for one line."""

import re

SERVICE_NAME = r"[A-Za-z][A-Za-z0-9_-]{0,29}"
RECIPIENT = r"\+?[A-Za-z0-9][A-Za-z0-9_.-]{0,63}"
# This is narrower than RFC 5322. It leaves out quotes, and the % and ! that can route mail to another host.
_WORD = r"[A-Za-z0-9_][A-Za-z0-9_+'&=-]*"
_LABEL = r"[A-Za-z0-9][A-Za-z0-9-]*"
EMAIL = rf"{_WORD}(?:\.{_WORD})*@{_LABEL}(?:\.{_LABEL})*"
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


def is_email(text: str) -> bool:
    return bool(re.fullmatch(EMAIL, text))


def one_line(text: str) -> str:
    """Return the text with each run of line breaks, control characters and spaces replaced by one space."""
    return " ".join(_CONTROLS.sub(" ", text).split())


def plain_lines(text: str) -> str:
    """Return the text with every kind of line break as a newline, and with no other control characters."""
    return "\n".join(_CONTROLS.sub(" ", line).rstrip() for line in text.splitlines()).strip()
