"""Checks the lists, equipment and paper that go out of date between outages."""

from collections.abc import Iterator

from django.db.models import Q

from catchup.models import Blank
from catchup.readiness import partner
from catchup.readiness.entries import HALF_YEAR, MONTH, QUARTER, YEAR, Facts, Finding, age
from dispatchfallback.core import clock, hooks
from dispatchfallback.core.models import AccessEvent
from outages import guests

# The checks that a person does by hand, each with its label and how long it stays valid. The keys are stored.
CHECKS = {
    "mobiles": ("Three charged cell phones", MONTH),
    "portables": ("Four charged portable radios, with spare batteries", MONTH),
    "kit": ("The manual dispatch kit", QUARTER),
    "binders": ("A current binder at each position", QUARTER),
    "review": ("Annual review of the procedures", YEAR),
}
# How long each list counts as up to date after it was last changed or checked.
LIST_CHECK_INTERVALS = {
    "units": QUARTER,
    "contacts": HALF_YEAR,
    "hazards": HALF_YEAR,
    "streets": YEAR,
    "call-types": YEAR,
    "dispositions": YEAR,
}
MIN_BLANKS = 50


def agency_list(name: str, facts: Facts) -> Iterator[Finding]:
    count, changed = hooks.lists[name].model.objects.count(), facts.list_changes.get(name)
    check = facts.confirmed(name)
    # A check says nothing about a list that has changed since, and may have been emptied.
    if check and not (changed and changed > check.at):
        when, state = check.at, f"Checked {age(check.at)}, by {check.username}."
    elif count and changed:
        when, state = changed, f"Changed {age(changed)}."
    else:
        when, state = None, ""
    is_current = when is not None and clock.now() - when < LIST_CHECK_INTERVALS[name]
    if count:
        advice = "" if is_current else " Check that it is still correct."
        yield Finding(is_current, f"Rows: {count:,}. {state}{advice}", confirm="Still correct")
    else:
        state = f"The list is empty. {state}".strip()
        yield Finding(is_current, state, confirm="" if is_current else "We do not use this list")


def manual_check(name: str, facts: Facts) -> Iterator[Finding]:
    last = facts.milestones.get(name)
    if last is None:
        yield Finding(False, "Never checked.")
        return
    result = "Checked" if last.is_good else "FAILED THE CHECK"
    state = f"{result} {age(last.at)}, by {last.username}. {last.note}"
    yield Finding(
        last.is_good and clock.now() - last.at < CHECKS[name][1], state, is_failing=not last.is_good
    )


def blank_cards(facts: Facts) -> Iterator[Finding]:
    unused, last = Blank.objects.filter(card=None, reason="").count(), Blank.objects.last()
    state = f"Unused: {unused}. Last printed {age(last.printed)}." if last else "None has been printed."
    yield Finding(unused >= MIN_BLANKS, state)


def sealed_codes(facts: Facts) -> Iterator[Finding]:
    count = guests.lasting_sealed_codes().count()
    yield Finding(bool(count), f"Unused: {count}.")


def other_workstations(facts: Facts) -> Iterator[Finding]:
    """A new server answers only its own computer, and nothing else in the setup would reveal that."""
    this_computer = Q(address__in=("", "::1")) | Q(address__regex=r"^(::ffff:)?127\.")
    last = AccessEvent.objects.filter(text="Signed in").exclude(this_computer).first()
    if last is None:
        yield Finding(False, "Nobody has signed in from another computer.")
    else:
        state = f"The last sign-in from another computer was on {age(last.at)}."
        yield Finding(clock.now() - last.at < HALF_YEAR, state)


def partner_packet(facts: Facts) -> Iterator[Finding]:
    sent = facts.confirmed(partner.MILESTONE)
    changed = partner.changed_since(sent.note) if sent else []
    state = f"Sent {age(sent.at)}, by {sent.username}." if sent else "The packet has not been sent."
    state += f" OUT OF DATE: {', '.join(changed)}." if changed else ""
    yield Finding(bool(sent and not changed), state)
