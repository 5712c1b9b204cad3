"""The clock. Instants are UTC and whole seconds; people see the agency's 24-hour clock.

Requests, commands and the live feed each make the agency's zone Django's current time zone.
"""

from datetime import UTC, datetime

from django.utils import timezone


def now() -> datetime:
    return instant(timezone.now())


def instant(moment: datetime) -> datetime:
    # In UTC, because Python compares and subtracts two times of one zone by their wall clock.
    return moment.astimezone(UTC).replace(microsecond=0)


def iso(moment: datetime | None) -> str | None:
    return timezone.localtime(moment).isoformat(timespec="seconds") if moment else None


def is_repeated(moment: datetime) -> bool:
    """Whether the agency's clock shows this time twice, as it does when summer time ends."""
    local = timezone.localtime(moment)
    return local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()


def time_text(moment: datetime) -> str:
    """`14:32:07`, or `01:30:00 PST` where the clock alone would not say which."""
    return timezone.localtime(moment).strftime("%H:%M:%S %Z" if is_repeated(moment) else "%H:%M:%S")


def day_text(moment: datetime) -> str:
    """`3 Feb 2018`, which reads the same in either date order."""
    local = timezone.localtime(moment)
    return f"{local.day} {local:%b %Y}"


def full_text(moment: datetime) -> str:
    return f"{day_text(moment)} {time_text(moment)}"


def text_beside(moment: datetime, other: datetime) -> str:
    """The time, with its day only where that is not the day of the other."""
    return time_text(moment) if same_day(moment, other) else full_text(moment)


def same_day(one: datetime, other: datetime) -> bool:
    return timezone.localdate(one) == timezone.localdate(other)
