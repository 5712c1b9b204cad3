"""Reads each row's text and times, and reports all of the file's problems at once."""

import re
from dataclasses import dataclass
from datetime import date
from zoneinfo import ZoneInfo

from cards import vocabulary
from cards.actions.forms import MILEAGE
from cards.fields import FIELDS
from cards.formats import DETAIL_COLUMNS, YES
from cards.models import Card
from cards.statuses import TIMES
from dispatchfallback.core.tables import Table, codes
from dispatchfallback.core.times import parsing
from dispatchfallback.core.times.files import Stamp, read_in_order
from dispatchfallback.core.times.parsing import UnreadableTime, Written
from dispatchfallback.core.times.readings import Reading

LIMITS = {name: field.limit for name, field in FIELDS.items()} | {
    "external_id": vocabulary.EXTERNAL_ID_LIMIT,
    "unit": vocabulary.CALL_SIGN_LIMIT,
    "origin": 10,
    "notes": 10 * vocabulary.NOTE_LIMIT,
    "involved": 12 * vocabulary.NOTE_LIMIT,
    "incomplete": 10,
    "self_assigned": 10,
    **{column: vocabulary.ASSIGNMENT_DETAILS[name].limit for name, column in DETAIL_COLUMNS.items()},
}
_NO_TIME = {"", "-", "--", "\u2013", "\u2014", "null", "none", "n/a", "na", "nan", "nat", "#n/a", "\\n"}
_ORDERS = {"mdy": "month first", "dmy": "day first"}


@dataclass
class ReadRow:
    number: int
    text: dict[str, str]
    written: dict[str, Written]
    times: dict[str, Reading]


class RowReader:
    def __init__(self, table: Table, columns: dict[str, int], *, zone: ZoneInfo, date_order: str) -> None:
        self.table, self.columns, self.zone, self.date_order = table, columns, zone, date_order
        self.problems = table.problems
        self.time_columns = {name: columns[name] for name in ("date", *TIMES) if name in columns}

    def read(self) -> list[ReadRow]:
        # If a column of HHMMSS times has lost its leading zeros, 00:06:15 becomes 615, which would be misread
        # as 06:15. A five-digit time shows that this has happened.
        self.zeros_lost = any(
            re.fullmatch(r"\d{5}", row.cells[index]) and name != "date"
            for row in self.table.rows
            for name, index in self.time_columns.items()
        )
        # In a file with times such as 905 and 1432, a lone 5 means 00:05.
        self.minutes_alone = not self.zeros_lost and any(
            re.fullmatch(r"\d{3,4}", row.cells[self.time_columns["received"]]) for row in self.table.rows
        )
        rows = [self._parse_row(row.number, row.cells) for row in self.table.rows]
        self._decide_date_order(rows)
        rows_with_problems = {number for number, _ in self.problems}
        first_rows: dict[str, ReadRow] = {}
        for row in rows:
            if row.text["external_id"] and "received" in row.written:
                first_rows.setdefault(row.text["external_id"], row)
        for row in rows:
            if "received" not in row.written and (first := first_rows.get(row.text["external_id"])):
                # Reports often print a call's details only once, on the row of its first unit.
                row.written |= {
                    name: first.written[name] for name in ("date", "received") if name in first.written
                }
            if row.number not in rows_with_problems:
                self._resolve(row)
        self.table.raise_if_invalid()
        return rows

    def _problem(self, number: int, field: str, text: str) -> None:
        self.problems.append((number, f"{field} (column “{self.table.header[self.columns[field]]}”): {text}"))

    def _parse_row(self, number: int, cells: list[str]) -> ReadRow:
        text = {name: cells[self.columns[name]] if name in self.columns else "" for name in LIMITS}
        text["unit"] = vocabulary.code(text["unit"])
        for name, limit in LIMITS.items():
            if len(text[name]) > limit:
                self._problem(number, name, f"It has {len(text[name])} characters. The limit is {limit}.")
        for name in ("external_id", "unit", "priority", "report_number"):
            try:
                text[name] = codes.as_written(text[name])
            except ValueError as error:
                self._problem(number, name, str(error))
        if re.fullmatch(rf"{vocabulary.DRILL_SERIES}-\d+", text["external_id"]):
            self._problem(
                number, "external_id", "This card is from a drill and cannot be loaded as a real call."
            )
        if text["origin"] not in Card.Origin.values:
            self._problem(
                number,
                "origin",
                f"“{text['origin']}” is not recognized. Use officer or cad, or leave it empty.",
            )
        self._check_yes_no_and_mileage(number, text)
        written = {}
        for name, index in self.time_columns.items():
            if cells[index].lower() not in _NO_TIME:
                try:
                    written[name] = self._parse(name, cells[index])
                except UnreadableTime as error:
                    self._problem(number, name, str(error))
        return ReadRow(number, text, written, {})

    def _check_yes_no_and_mileage(self, number: int, text: dict[str, str]) -> None:
        for name in ("incomplete", "self_assigned"):
            if text[name].lower() not in ("", "no", YES):
                self._problem(
                    number, name, f"“{text[name]}” is not recognized. Use yes or no, or leave it empty."
                )
            text[name] = YES if text[name].lower() == YES else ""
        for name in ("start_mileage", "end_mileage"):
            if text[name] and not re.fullmatch(MILEAGE, text[name]):
                self._problem(number, name, f"“{text[name]}” is not an odometer reading, such as 48213.")
            text[name] = text[name].replace(",", "")

    def _parse(self, name: str, cell: str) -> Written:
        if name == "date":
            return parsing.parse_date(cell)
        if self.minutes_alone and re.fullmatch(r"\d{1,2}", cell):
            cell = cell.zfill(4)
        if self.zeros_lost and re.fullmatch(r"\d{3,4}", cell):
            raise UnreadableTime(
                f"“{cell}” may have lost its leading zeros, as other times in the file have. Write it "
                "as HH:MM:SS."
            )
        written = parsing.parse(cell)
        if written.clock is None:
            raise UnreadableTime(f"“{cell}” is a date with no time of day.")
        return written

    def _decide_date_order(self, rows: list[ReadRow]) -> None:
        """Use the date order that the file's dates prove, and keep the default if they prove neither."""
        days = [(row.number, each.day) for row in rows for each in row.written.values() if each.day]
        first_row_by_order: dict[str, int] = {}
        for number, day in days:
            if order := day.order_shown:
                first_row_by_order.setdefault(order, number)
        if len(first_row_by_order) == 2:
            message = (
                f"The date is day first, but row {first_row_by_order['mdy']} is month first. Use one order "
                "for all rows."
            )
            self.problems.append((first_row_by_order["dmy"], message))
        elif first_row_by_order:
            (self.date_order,) = first_row_by_order
        elif any(day.either_order and day.day != day.month for _, day in days):
            self.table.notes.append(
                "The file's dates could be day first or month first. They were read "
                f"{_ORDERS[self.date_order]}, as in the agency's settings. If that is wrong, choose "
                "the date order (--date-order)."
            )

    def _resolve(self, row: ReadRow) -> None:
        """Convert the row's written dates and times to instants."""
        if "received" not in row.written:
            self._problem(row.number, "received", "It is empty, and every card needs a received time.")
            return
        stamps: dict[str, Stamp] = {}
        for name in (name for name in TIMES if name in row.written):
            source = "date" if name == "received" and row.written[name].day is None else name
            if source not in row.written:
                advice = (
                    "The date column is empty."
                    if "date" in self.columns
                    else "Choose the date column with --map date=COLUMN."
                )
                self._problem(row.number, name, f"It is a time with no date. {advice}")
                return
            try:
                stamps[name] = self._day(row.written[source]), row.written[name]
            except UnreadableTime as error:
                self._problem(row.number, source, str(error))
                return
        row.times = dict(zip(stamps, read_in_order(list(stamps.values()), self.zone), strict=True))

    def _day(self, written: Written) -> date | None:
        if written.day is None:
            return None
        if written.day.year is None:
            raise UnreadableTime("The date has no year. Write it like 2026-03-02.")
        return written.day.on_calendar(written.day.order_shown or self.date_order, written.day.year)
