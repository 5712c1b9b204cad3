"""Decodes a file's bytes. If the encoding cannot be detected, the user is asked to choose one."""

import codecs
import re

import charset_normalizer

from dispatchfallback.core.tables.table import UnreadableFile

WESTERN = {"cp1252": "Western Windows", "mac_roman": "Western Mac", "cp850": "Western DOS"}
OTHERS = {
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "gbk": "Simplified Chinese",
    "big5": "Traditional Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
}
# UTF-32's little-endian byte order mark begins with UTF-16's, so it is tried first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_COMMON_WESTERN_CHARACTERS = set("áàâäãåæçéèêëíîïñóôöõøœúùûüßÉÑÄÖÜÅØ°£€\xa0\u2013\u2014\u2019“”")
# Reliable detection needs about a paragraph of text.
_MIN_BYTES, _MIN_COHERENCE = 200, 0.3


def decode(content: bytes, encoding: str) -> tuple[str, list[str]]:
    """Return the text, and any notes for the user about how it was decoded."""
    encoding = encoding or next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), "")
    notes = []
    if not encoding:
        encoding = _detect(content)
        if not encoding.startswith("utf"):
            sample = _non_ascii_cells(content)[0][:40].decode(encoding, "replace")
            notes.append(
                f"The file is not UTF-8. It was read as {encoding}, which gives “{sample}”. "
                "If that is wrong, choose its encoding (--encoding)."
            )
    try:
        text = content.decode(encoding)
    except LookupError:
        raise UnreadableFile(f"“{encoding}” is not an encoding. Try utf-8, utf-16 or cp1252.") from None
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        advice = "Correct that line, or choose the file's encoding (--encoding)."
        raise UnreadableFile(f"Line {line} is not {encoding} text. {advice}") from None
    text = text.rstrip("\x00\x1a").lstrip("\ufeff")
    if "\x00" in text:
        raise UnreadableFile("This is not a text file: it has NUL bytes. Save it as CSV and try again.")
    return text, notes


def _non_ascii_cells(content: bytes) -> list[bytes]:
    first = re.search(rb"[\x80-\xff]", content)
    start = max(0, first.start() - 40) if first else 0
    return [
        cell for cell in re.split(rb'[,;\t"\r\n]', content[start : start + 500_000]) if not cell.isascii()
    ]


def _detect(content: bytes) -> str:
    start = content[:200]
    if start.count(0) > len(start) // 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    lenient = content.decode("utf-8", "replace")
    broken = lenient.count("\ufffd") - content.count("\ufffd".encode())
    # A file that is mostly valid UTF-8 is damaged UTF-8. Any other encoding would garble the valid part.
    if not broken or len(lenient) - len(lenient.encode("ascii", "ignore")) >= 2 * broken + 1:
        return "utf-8"
    cells = _non_ascii_cells(content)
    sample = b" ".join(cells)
    # In Western text, accented letters appear singly among ASCII letters. Other scripts produce runs of them.
    if not re.search(rb"[\x80-\xff]{3}|(?:[\x81-\x9f][\x40-\x7e]){3}", sample.replace(b"\xa0", b" ")):
        return max(
            WESTERN,
            key=lambda name: sum(c in _COMMON_WESTERN_CHARACTERS for c in sample.decode(name, "ignore")),
        )
    best = charset_normalizer.from_bytes(sample, cp_isolation=[*WESTERN, *OTHERS]).best()
    if best and len(b"".join(set(cells))) >= _MIN_BYTES and best.coherence >= _MIN_COHERENCE:
        return best.encoding
    readings = {name: cells[0].decode(name, "replace") for name in ("cp1252", *OTHERS)}
    choices = "; ".join(
        f"{name} gives “{text[:20]}”" for name, text in readings.items() if "\ufffd" not in text
    )
    raise UnreadableFile(
        f"The file is not UTF-8, and its encoding could not be detected: {choices}. "
        "Choose the right one (--encoding), or save the file as “CSV UTF-8”."
    )
