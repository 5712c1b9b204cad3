"""Parses and validates a procedure's TOML. This module does not use the database."""

import functools
import re
import tomllib
from dataclasses import replace
from datetime import timedelta
from typing import Any

from dispatchfallback.core.roles import Role
from outages.procedures import radio_scripts, shipped_files
from outages.procedures.definitions import (
    CHANGING_PLACEHOLDERS,
    LISTS,
    PLACEHOLDER,
    SIGNALS,
    TIES,
    Detail,
    Item,
    Level,
    Procedure,
    Question,
    Rule,
)
from outages.procedures.tables import Table, suggestion

MAX_BYTES = 100_000
# The placeholders that any item can use, and those that a signal's script can use.
ITEM_PLACEHOLDERS = ("agency", "level", "since", *CHANGING_PLACEHOLDERS)
SIGNAL_PLACEHOLDERS = ("agency", "signal", "channel", "other_channel", "unit", "location", "call")
DETAILS_FOR_SIGNALS = ("first_channel", "second_channel", "first_signal", "second_signal", "no_units_code")
DECLARERS = (Role.COMMANDER.value, Role.SUPERVISOR.value)
# The key that holds the text of each kind of item.
MAIN_KEY = {"step": "text", "script": "text", "notify": "who", "position": "name"}


class BadProcedure(Exception):
    """A procedure file is invalid. Each of the `problems` says where and what is wrong."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems


def decode(content: bytes) -> str:
    """Return an uploaded file as text with Unix line endings."""
    if len(content) > MAX_BYTES:
        raise BadProcedure(f"The file is larger than {MAX_BYTES // 1000} KB. Split it into two procedures.")
    # Notepad's "Unicode" encoding is UTF-16 with a byte order mark.
    encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    try:
        return re.sub(r"\r\n?", "\n", content.decode(encoding))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise BadProcedure(f"Line {line} is not UTF-8 text. Save the file as UTF-8.") from None


@functools.lru_cache(maxsize=64)
def read(source: str) -> Procedure:
    """Parse a procedure, or raise `BadProcedure` with every problem found."""
    try:
        top = Table(tomllib.loads(source), "", [])
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise BadProcedure(f"This is not valid TOML: {error}.") from None
    procedure = Procedure(
        id=top.text("id", required=True),
        name=top.text("name", required=True),
        based_on=top.text("based_on"),
        separate=top.flag("separate"),
        conditions={
            name: entry.text("label", required=True)
            for name, entry in top.entries("conditions", short_for="label")
        },
        details={
            name: Detail(entry.text("label", required=True), entry.text("value"))
            for name, entry in top.entries("details", short_for="label")
        },
        questions={
            name: Question(
                name,
                entry.text("text", required=True),
                entry.text("kind", among=("yes_or_no", "text")) != "text",
                entry.flag("once"),
            )
            for name, entry in top.entries("questions", short_for="text")
        },
        signals={},
        source=source,
    )
    if procedure.id and not re.fullmatch(r"[a-z0-9_-]{1,40}", procedure.id):
        top.add_problem("id", "Use up to 40 lowercase letters, digits, hyphens and underscores.")
    _read_signals(top, procedure)
    for name, table in top.entries("levels"):
        procedure.levels[name] = _read_level(name, table, procedure)
    if not procedure.declarable:
        top.add_problem("levels", "There must be at least one level that can be declared.")
    top.finish()
    if top.problems:
        raise BadProcedure(*top.problems)
    return procedure


def _read_signals(top: Table, procedure: Procedure) -> None:
    for name, table in top.entries("signals", short_for="text"):
        procedure.signals[name] = _read_text(
            table, "text", [*procedure.details, *SIGNAL_PLACEHOLDERS], required=True
        )
    for name, table in top.entries("phrases", short_for="text"):
        is_known = procedure.signals and name in radio_scripts.PHRASES
        known = [*radio_scripts.SCRIPTS[name].placeholders] if is_known else []
        procedure.phrases[name] = _read_text(table, "text", known, required=True)
        if not is_known:
            names = ", ".join(radio_scripts.PHRASES)
            top.add_problem(
                f"phrases.{name}", f"Only a file with signals can have phrases. They are: {names}."
            )
    if procedure.signals and set(procedure.signals) != set(SIGNALS):
        top.add_problem("signals", f"Define exactly these signals: {', '.join(SIGNALS)}.")
    for name in DETAILS_FOR_SIGNALS if procedure.signals else ():
        if name not in procedure.details or not procedure.details[name].value:
            top.add_problem(f"details.{name}", "The signals use this detail, so it must have a value.")


def _read_text(table: Table, key: str, known: list[str], *, required: bool = False) -> str:
    text = table.text(key, required=required)
    _check_placeholders(table, key, text, known)
    return text


def _check_placeholders(table: Table, key: str, text: str, known: list[str]) -> None:
    for name in PLACEHOLDER.findall(text):
        if name not in known:
            table.add_problem(key, f"{{{name}}} is not a detail or a question. {suggestion(name, known)}")


def _read_level(name: str, table: Table, procedure: Procedure) -> Level:
    # A level can build only on one that comes earlier in the file, which also prevents cycles.
    base = procedure.levels.get(table.text("builds_on", among=procedure.levels))
    inherited = base.items if base else {}
    dropped = table.texts("drops", among={item.id: None for item in inherited.values()})
    own_items = [
        _read_item(
            listed_in,
            item_id,
            entry,
            procedure,
            shipped_files.item_keys(procedure.id, name, listed_in, item_id),
        )
        for listed_in, kind in LISTS.items()
        for item_id, entry in table.entries(listed_in, short_for=MAIN_KEY[kind])
    ]
    items = {item.key: item for item in own_items if item.first}
    items |= {key: item for key, item in inherited.items() if item.id not in dropped}
    items |= {item.key: item for item in own_items}
    down, up = (frozenset(table.texts(key, among=procedure.conditions)) for key in ("down", "up"))
    if down & up:
        table.add_problem("up", f"“{min(down & up)}” cannot be both down and up.")
    restrictions = table.texts("restrictions")
    _check_placeholders(table, "restrictions", " ".join(restrictions), [*procedure.details])
    askable = {
        question.id: question.text for question in procedure.questions.values() if not question.is_yes_or_no
    }
    return Level(
        id=name,
        name=procedure.fill(_read_text(table, "name", [*procedure.details], required=True)),
        when=table.text("when"),
        builds_on=base.id if base else "",
        declarable=table.flag("declarable", default=True),
        declared_by=table.texts("declared_by", among=DECLARERS) or (base.declared_by if base else DECLARERS),
        down=down,
        up=up,
        restrictions=(*(base.restrictions if base else ()), *map(procedure.fill, restrictions)),
        rules=frozenset(table.texts("rules", among=[rule.value for rule in Rule]))
        | (base.rules if base else set()),
        asks={name: askable[name] for name in table.texts("asks", among=askable)},
        needs=table.text("needs", among=[rule.value for rule in Rule]),
        otherwise=table.text("otherwise", required="needs" in table.content),
        items=items,
        own_keys=tuple(item.key for item in own_items),
    )


def _read_item(
    listed_in: str, item_id: str, table: Table, procedure: Procedure, shipped: dict[str, Any]
) -> Item:
    kind, known = LISTS[listed_in], [*procedure.details, *procedure.questions, *ITEM_PLACEHOLDERS]
    text = _read_text(table, MAIN_KEY[kind], known, required=True)
    if kind == "position":
        step = table.text("with_step")
        return Item(
            listed_in=listed_in,
            id=item_id,
            text=text[:100],
            first=table.flag("first"),
            with_step=step if "with_step" in table.content else shipped.get("with_step", ""),
        )
    questions = [question.id for question in procedure.questions.values() if question.is_yes_or_no]
    if_yes, if_no = table.text("if", among=questions), table.text("unless", among=questions)
    if if_yes and if_no:
        table.add_problem("unless", "Use “if” or “unless”, not both.")
    is_step, is_notification = kind == "step", kind == "notify"
    item = Item(
        listed_in=listed_in,
        id=item_id,
        text=text,
        title="" if is_step else _read_text(table, "say" if is_notification else "title", known),
        owner=(is_step and table.text("owner", among=Role.values)) or Role.COMMANDER.value,
        optional=table.flag("optional"),
        question=if_yes or if_no,
        answer="yes" if if_yes else "no",
        due_after=table.duration("due_after") if is_step else None,
        warn_before=(table.duration("warn_before") if is_step else None) or timedelta(),
        repeats=is_step and table.flag("repeats"),
        must_respond=is_notification and table.flag("must_respond"),
        phone=table.text("phone") if is_notification else "",
        first=table.flag("first"),
        hold=table.text("hold") if listed_in == "restoration_scripts" else "",
    )
    if (item.repeats or item.warn_before) and not table.content.get("due_after"):
        table.add_problem("due_after", "This is required for a step that has “repeats” or “warn_before”.")
    return _with_newer_keys(item, table, procedure, shipped, known)


def _with_newer_keys(
    item: Item, table: Table, procedure: Procedure, shipped: dict[str, Any], known: list[str]
) -> Item:
    """Read the keys that version 0.1 did not have.

    Each one that is left out is taken from the `shipped` item in the same place. That way, an agency's copy
    of a shipped procedure gains them, even if the agency saved it only to fill in a local detail.
    """

    def given(key: str, value: str) -> str:
        return value if key in table.content else shipped.get(key, "")

    if item.kind == "script":
        return replace(item, send_to=given("send_to", table.text("send_to"))[:100])
    if item.kind != "step":
        return item
    is_same_step = item.text == shipped.get("text")
    questions = [question.id for question in procedure.questions.values() if not question.is_yes_or_no]
    expected = given("expected", table.text("expected", among=questions))
    if table.content.get("expected") and not table.content.get("due_after"):
        table.add_problem("due_after", "This is required for a step that has “expected”.")
    on_paper = _read_text(table, "on_paper", known)
    tied_to = given("tied_to", table.text("tied_to", among=TIES))
    return replace(
        item,
        decision=table.flag("decision", default=shipped.get("decision", False)),
        tied_to=tied_to,
        # A reworded step may ask for more than the console can see, so a person checks it off.
        checks_itself=bool(tied_to) and (is_same_step or "tied_to" in table.content),
        expected=expected if expected in questions and item.due_after else "",
        on_paper=given("on_paper", on_paper) if is_same_step else on_paper,
    )
