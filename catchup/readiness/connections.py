"""Checks the optional connections and rosters. Dispatching works without any of them."""

from collections.abc import Iterator
from contextlib import suppress

from django.db.models import Q

from cards.paging import pagers
from cards.paging.actions import TEST_TOPIC
from cards.reference import Reference
from catchup.readiness.entries import Facts, Finding, age, first_few
from dispatchfallback.core import hooks
from dispatchfallback.core.models import JournalEntry, Message
from dispatchfallback.core.sending import addresses, refusals, services
from outages.models import Contact, StaffMember, Volunteer
from outages.notices.directory import addresses_of


def messages(facts: Facts) -> Iterator[Finding]:
    names, tests = sorted(services.Services().by_name), _latest_tests()
    if services.MAIL not in names and (problem := services.variable_problem()):
        yield Finding(False, problem, is_failing=True)
    elif not names:
        yield Finding(False, "No mail server or other service is set, so nothing can be sent.")
    for name in names:
        service = "the mail server" if name == services.MAIL else f"“{name}”"
        test = tests.get(name)
        if test is None:
            yield Finding(False, f"No test has gone through {service} since it was set.")
        elif test.sent:
            yield Finding(True, f"A test went through {service} on {age(test.sent)}.")
        elif test.state == Message.State.FAILED:
            yield Finding(False, f"The last test of {service} failed on {age(test.queued)}.", is_failing=True)
        else:
            yield Finding(False, f"A test of {service} is being sent.")
    if refused := _refused():
        advice = "Correct each address, or send it a test."
        yield Finding(False, f"The last message failed for: {first_few(refused)}. {advice}", is_failing=True)


def _refused() -> list[str]:
    """Name each contact and each person on a roster who has an address whose last message failed."""
    errors = refusals.by_address()
    people = [(contact.name, addresses_of(contact)) for contact in Contact.objects.all()]
    for model in (StaffMember, Volunteer):
        people += [(row.name, addresses.split(row.addresses)) for row in model.objects.all()]
    found = (f"{name} ({each})" for name, listed in people for each in listed if each.lower() in errors)
    return list(dict.fromkeys(found))


def _latest_tests() -> dict[str, Message]:
    """Return each service's last test, unless the service has been changed since."""
    tests = {}
    for test in Message.objects.filter(kind=Message.Kind.TEST).order_by("queued", "pk"):
        with suppress(ValueError):
            tests[addresses.parse(test.to).service] = test
    changes = JournalEntry.objects.filter(type__in=("service.save", "service.remove"))
    for sent, recorded in changes.values_list("sent", "recorded") if tests else ():
        if sent["name"] in tests and recorded > tests[sent["name"]].queued:
            del tests[sent["name"]]
    return tests


def paging(facts: Facts) -> Iterator[Finding]:
    listings, known = pagers.listings(Reference()), services.Services()
    if not listings:
        yield Finding(False, "No unit or station has a pager address.")
        return
    # A real page proves as much as a test. One that was withdrawn or never tried proves nothing.
    real = Q(kind=Message.Kind.PAGE, is_canceled=False, attempts__gt=0) & ~Q(state=Message.State.QUEUED)
    tests = Message.objects.filter(Q(kind=Message.Kind.TEST, topic=TEST_TOPIC) | real).order_by(
        "queued", "pk"
    )
    last_test = {pagers.address_key(to): state for to, state in tests.values_list("to", "state")}
    unusable, failed, passed = [], [], 0
    for listing in listings:
        results = {last_test.get(pagers.address_key(address)) for address in listing.addresses}
        if any(addresses.problem(address, known) for address in listing.addresses):
            unusable.append(listing.name)
        elif Message.State.FAILED in results:
            failed.append(listing.name)
        else:
            passed += Message.State.SENT in results
    yield Finding(
        passed > 0,
        f"Units and stations with a pager address: {len(listings)}. Paged successfully: {passed}.",
    )
    if unusable:
        yield Finding(
            False, f"These have an address that cannot be used: {first_few(unusable)}.", is_failing=True
        )
    if failed:
        yield Finding(False, f"The last page failed for: {first_few(failed)}.", is_failing=True)


def roster(name: str, facts: Facts) -> Iterator[Finding]:
    count = hooks.lists[name].model.objects.count()
    yield Finding(bool(count), f"People listed: {count:,}." if count else "Nobody is listed.")
