"""Checks the steps of the guided setup. The backups' checks are in `backups.py`.

Each check looks at what is stored, so work that was done by a command, a file or an earlier version counts.
"""

from collections.abc import Iterator
from datetime import datetime

from django.db.models import Exists, OuterRef, Q, QuerySet

from cards.models import Card, Numbering
from catchup.models import StoredProfile
from catchup.readiness import details
from catchup.readiness.entries import HALF_YEAR, Facts, Finding, age, confirmed_by, counted, first_few
from dispatchfallback.core import clock
from dispatchfallback.core.models import JournalEntry, Milestone, User
from dispatchfallback.core.roles import Permission, Role
from outages import queries
from outages.models import Failure, Outage
from outages.notices.directory import roles_needed

# The names under which these choices are stored.
PROCEDURES_CHOSEN, ONE_PERSON, NO_REPORT_NUMBERS = "procedures", "one-person", "no-report-numbers"
# A relay unit can work on a card too, but in the field.
DISPATCHING_ROLES = {Role.DISPATCHER, Role.COMMANDER, Role.SUPERVISOR}


def procedures(facts: Facts) -> Iterator[Finding]:
    names = [entry.procedure.name for entry in facts.procedures.values() if entry.enabled]
    if not names:
        yield Finding(False, "Every procedure is turned off, so no failure can be declared.")
    elif chosen := facts.confirmed(PROCEDURES_CHOSEN):
        yield Finding(True, f"In use: {'; '.join(names)}. {confirmed_by(chosen)}")
    elif len(names) < len(facts.procedures) or facts.confirmed("review"):
        # Whoever turned a procedure off, or did the annual review, has chosen.
        yield Finding(True, f"In use: {'; '.join(names)}.")
    else:
        yield Finding(False, f"All {len(names)} procedures are on, and nobody has confirmed that they apply.")


def staff() -> list[User]:
    """Return the people who could sign in for the next outage. A guest's access will have ended by then."""
    accounts = User.objects.filter(is_active=True, guest_since=None)
    return [user for user in accounts if user.has_usable_password()]


def people(facts: Facts) -> Iterator[Finding]:
    accounts = staff()
    dispatchers = [user for user in accounts if DISPATCHING_ROLES.intersection(user.roles)]
    commanders = [user for user in accounts if user.may(Permission.COMMAND)]
    no_password = User.objects.filter(is_active=True, guest_since=None).count() - len(accounts)
    waiting = f" Accounts that have no password yet: {no_password}." if no_password else ""
    if not dispatchers:
        advice = "Give someone the Dispatcher role, and someone the Watch commander role."
        yield Finding(False, f"Nobody can dispatch or declare a failure. {advice}{waiting}")
    elif not commanders:
        advice = "Give someone the Watch commander or Supervisor role."
        yield Finding(False, f"Nobody can declare a failure. {advice}{waiting}")
    elif len(dispatchers) > 1:
        state = f"{len(dispatchers)} people can dispatch, and {len(commanders)} can declare a failure."
        yield Finding(True, state + waiting)
    else:
        state = f"Only {dispatchers[0].username} can dispatch or declare a failure.{waiting}"
        if chosen := facts.confirmed(ONE_PERSON):
            yield Finding(True, f"{state} {confirmed_by(chosen)}")
        else:
            yield Finding(False, state, confirm="Nobody else needs an account")


def roles(facts: Facts) -> Iterator[Finding]:
    needed = roles_needed()
    if missing := [role.name for role in needed if not role.is_covered]:
        verb = "has" if len(missing) == 1 else "have"
        state = f"{len(missing)} of {counted(len(needed), 'role')} {verb} no contact: {first_few(missing)}."
        yield Finding(False, state)
    elif exempt := sum(bool(role.exemption) for role in needed):
        state = f"Roles with a contact: {len(needed) - exempt}. Roles marked as needing none: {exempt}."
        yield Finding(True, state)
    else:
        yield Finding(True, "Every role has a contact." if needed else "No procedure in use notifies anyone.")


def local_details(facts: Facts) -> Iterator[Finding]:
    questions = details.questions(facts.procedures)
    if blank := [question.label for question in questions if question.is_open]:
        verb = "is" if len(blank) == 1 else "are"
        total = counted(len(questions), "detail")
        yield Finding(False, f"{len(blank)} of {total} {verb} blank: {first_few(blank)}.")
    elif unused := sum(question.is_unused for question in questions):
        yield Finding(True, f"Filled in: {len(questions) - unused}. Marked as not applying: {unused}.")
    else:
        yield Finding(True, "Every detail is filled in." if questions else "The procedures in use have none.")


def _numbering_saved() -> datetime | None:
    # A restore stores the default settings too, so only the journal shows that a person saved them.
    return JournalEntry.objects.filter(type="numbering.save").values_list("recorded", flat=True).last()


def _numbers_declined(facts: Facts) -> Milestone | None:
    """Return the confirmation that the agency issues no report numbers, unless it has since set them up."""
    declined = facts.confirmed(NO_REPORT_NUMBERS)
    return None if declined and (saved := _numbering_saved()) and saved >= declined.at else declined


def report_numbers(facts: Facts) -> Iterator[Finding]:
    if declined := _numbers_declined(facts):
        yield Finding(True, f"This agency issues no report numbers. {confirmed_by(declined)}")
    elif _numbering_saved():
        numbering = Numbering.current()
        pattern = f"the pattern {numbering.pattern}" if numbering.pattern else "the format of CAD's number"
        block = f"{numbering.reserved_first} to {numbering.reserved_last}"
        yield Finding(True, f"They follow {pattern}. The reserved block is {block}.")
    else:
        state = "Nobody has confirmed the format or the reserved block."
        yield Finding(False, state, confirm="We issue no report numbers")


def suspended_numbers(facts: Facts) -> Iterator[Finding]:
    if Numbering.current().is_suspended and not _numbers_declined(facts):
        yield Finding(False, "Suspended because a backup was restored.", is_failing=True)


def cad_profile(facts: Facts) -> Iterator[Finding]:
    name = StoredProfile.current().name
    if StoredProfile.objects.exists():
        yield Finding(True, f"The profile in use is “{name}”.")
    else:
        yield Finding(False, f"Nobody has confirmed that the built-in profile, “{name}”, fits your CAD.")


def drills() -> QuerySet[Outage]:
    """Return the drills, oldest first, each with `has_calls` and `has_failures`."""
    return (
        Outage.objects.filter(is_drill=True)
        .annotate(
            has_calls=Exists(Card.objects.filter(outage=OuterRef("pk"))),
            has_failures=Exists(Failure.objects.filter(outage=OuterRef("pk"))),
        )
        .order_by("number")
    )


def drill(facts: Facts) -> Iterator[Finding]:
    last = drills().filter(Q(has_calls=True) | Q(has_failures=True) | Q(ended=None)).last()
    if last:
        is_recent = clock.now() - last.started < HALF_YEAR
        advice = "" if is_recent else " Run one every 6 months."
        yield Finding(is_recent, f"{last} started on {age(last.started)}.{advice}", "Last drill")
    elif empty := drills().last():
        state = f"{empty} does not count, because nobody logged a call or declared a failure in it."
        yield Finding(False, state, "Last drill")
    else:
        yield Finding(False, "No drill has been run.", "Last drill")
    if queries.running_drill():
        yield Finding(False, "It is still running, so every screen says DRILL.", "Running drill")
