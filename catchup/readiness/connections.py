"""Checks the optional connections and rosters. Dispatching works without any of them."""

from collections.abc import Iterator

from catchup.readiness.entries import Facts, Finding
from dispatchfallback.core import hooks


def roster(name: str, facts: Facts) -> Iterator[Finding]:
    count = hooks.lists[name].model.objects.count()
    yield Finding(bool(count), f"People listed: {count:,}." if count else "Nobody is listed.")
