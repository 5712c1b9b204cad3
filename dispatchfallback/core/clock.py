"""The current time, and the formats in which people see dates and times.

Times are stored in UTC, in whole seconds. People see a 24-hour clock in the agency's time zone, and dates in
the agency's date order. Requests, commands, periodic tasks and the live feed all run inside `for_agency`, so
the functions here need no agency argument and make no database query.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime, tzinfo
from typing import Protocol

from django.utils import timezone

MONTH_FIRST, DAY_FIRST = "mdy", "dmy"
_date_order = ContextVar("date_order", default=MONTH_FIRST)


class _Agency(Protocol):
    """The part of `Agency` that this module needs. It cannot import the models, because they import it."""

    @property
    def zone(self) -> tzinfo: ...

    @property
    def date_order(self) -> str: ...


@contextmanager
def for_agency(agency: _Agency | None) -> Iterator[None]:
    """Use the agency's time zone and date order inside the block. Pass None before setup."""
    zone, order = (agency.zone, agency.date_order) if agency else (None, MONTH_FIRST)
    with timezone.override(zone), _using_date_order(order):
        yield


@contextmanager
def for_export() -> Iterator[None]:
    """Write dates day first, whatever the agency's date order. Use it as a `with` block or a decorator.

    Agencies' programs read the catch-up exports and CAD lines, so the dates in those have one fixed form.
    """
    with _using_date_order(DAY_FIRST):
        yield


@contextmanager
def _using_date_order(order: str) -> Iterator[None]:
    token = _date_order.set(order)
    try:
        yield
    finally:
        _date_order.reset(token)


def date_order() -> str:
    """Return the current date order: `mdy` or `dmy`."""
    return _date_order.get()


def now() -> datetime:
    return instant(timezone.now())


def instant(moment: datetime) -> datetime:
    """Return the time as it is stored: in UTC, and in whole seconds."""
    # Python compares and subtracts two times in the same zone by their wall clock. Only in UTC is that
    # correct across a daylight saving change.
    return moment.astimezone(UTC).replace(microsecond=0)


def iso(moment: datetime | None) -> str | None:
    """Return the time in ISO 8601, with the agency's UTC offset."""
    return timezone.localtime(moment).isoformat(timespec="seconds") if moment else None


def is_repeated(moment: datetime) -> bool:
    """Return whether the agency's clock shows this time twice, as it does when daylight saving time ends."""
    local = timezone.localtime(moment)
    return local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()


def time_text(moment: datetime) -> str:
    """Return the time as `14:32:07`. In a repeated hour, add the zone: `01:30:00 PST`."""
    return timezone.localtime(moment).strftime("%H:%M:%S %Z" if is_repeated(moment) else "%H:%M:%S")


def short_day_text(moment: datetime) -> str:
    """Return the date without its year: `Dec 23`, or `23 Dec` if the agency puts the day first."""
    local = timezone.localtime(moment)
    return f"{local.day} {local:%b}" if date_order() == DAY_FIRST else f"{local:%b} {local.day}"


def day_text(moment: datetime) -> str:
    """Return the date as `Dec 23, 2026`, or as `23 Dec 2026` if the agency puts the day first."""
    local = timezone.localtime(moment)
    if date_order() == DAY_FIRST:
        return f"{local.day} {local:%b %Y}"
    return f"{local:%b} {local.day}, {local.year}"


def full_text(moment: datetime) -> str:
    """Return the date and the time, such as `Dec 23, 2026 14:32:07`."""
    return f"{day_text(moment)} {time_text(moment)}"


def text_beside(moment: datetime, other: datetime) -> str:
    """Return the time of `moment`. Include its date only if `other` falls on a different day."""
    return time_text(moment) if same_day(moment, other) else full_text(moment)


def same_day(one: datetime, other: datetime) -> bool:
    return timezone.localdate(one) == timezone.localdate(other)


class QuickClock:
    """Writes times as this module's functions do, but several times faster, for a long printout.

    It finds the agency's time zone only once, so use it only inside the block in which it was made.
    """

    def __init__(self) -> None:
        self._zone = timezone.get_current_timezone()
        self._known: dict[float, tuple[str, str]] = {}

    def _day_and_zone(self, moment: datetime) -> tuple[str, str]:
        # Everywhere, days begin and clocks change at a whole quarter of an hour.
        quarter = moment.timestamp() // 900
        if quarter not in self._known:
            self._known[quarter] = day_text(moment), time_text(moment)[len("14:32:07") :]
        return self._known[quarter]

    def iso(self, moment: datetime) -> str:
        return moment.astimezone(self._zone).isoformat(timespec="seconds")

    def day_text(self, moment: datetime) -> str:
        return self._day_and_zone(moment)[0]

    def time_text(self, moment: datetime) -> str:
        return moment.astimezone(self._zone).time().isoformat("seconds") + self._day_and_zone(moment)[1]

    def text_beside(self, moment: datetime, other: datetime) -> str:
        day, zone = self._day_and_zone(moment)
        time = moment.astimezone(self._zone).time().isoformat("seconds") + zone
        return time if day == self._day_and_zone(other)[0] else f"{day} {time}"
