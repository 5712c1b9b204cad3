"""Renders the staff callback: a summary for the Commander page, and the whole roster for its own page."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from dispatchfallback.core.live.feeds import Audience, Names, Part, needs_drawing, rendered
from dispatchfallback.core.models import Agency
from dispatchfallback.core.sending.services import Services
from dispatchfallback.core.subjects import SERVICES
from outages import queries, subjects
from outages.models import Outage
from outages.notices import callback, number_to_call
from outages.notices.callback import Employee
from outages.notices.people import (
    RESULT_BUTTONS,
    State,
    count_messages,
    count_states,
    usable_addresses,
    why_unreachable,
)

_DEPENDS_ON = (subjects.OUTAGE, subjects.CALLED_BACK, SERVICES)


def summary(audience: Audience, names: Names) -> Iterator[Part]:
    if needs_drawing(names, *_DEPENDS_ON):
        outage = queries.on_screen()
        context = _overview(audience, outage, callback.everyone(outage), Services())
        yield rendered("outages/call_backs.html", "call-backs", "call_backs", **context)


def roster(audience: Audience, names: Names) -> Iterator[Part]:
    """Yield the counts, and a row for each person. Only the rows of the people who changed are sent again."""
    if not needs_drawing(names, *_DEPENDS_ON):
        return
    outage, known = queries.on_screen(), Services()
    people = callback.everyone(outage)
    callback.add_replies(outage, people)
    context = _overview(audience, outage, people, known)
    yield rendered("outages/call_back_head.html", "call-back-head", "call_back_head", **context)
    is_whole = needs_drawing(names, subjects.OUTAGE, SERVICES)
    for place, person in enumerate(people, start=1):
        if is_whole or (names and person.token in names[subjects.CALLED_BACK]):
            yield rendered(
                "outages/call_back_row.html",
                f"staff-{person.token}",
                "staff",
                f"{place:06}",
                outage=outage,
                person=person,
                place=place,
                is_reachable=bool(usable_addresses(person, known)),
                buttons=(*RESULT_BUTTONS, State.ARRIVED),
            )


def _overview(
    audience: Audience, outage: Outage | None, people: list[Employee], known: Services
) -> dict[str, Any]:
    last = callback.last_sending(outage)
    phones = number_to_call.phones_in(outage)
    dangers = callback.dangers_in(outage)
    news = callback.news_of(dangers)
    wording = replace(callback.standing_wording(last, dangers), phone=phones.number)
    body = wording.body(Agency.current().name, are_phones_down=phones.are_down, news=news)
    waiting = [person for person in people if not person.has_answered]
    reachable = [person for person in waiting if usable_addresses(person, known)]
    return {
        "outage": outage,
        "commands": audience.commands,
        "has_roster": any(person.is_listed for person in people),
        "has_addresses": any(usable_addresses(person, known) for person in people),
        "people": people,
        "counts": count_states(people),
        "message_counts": count_messages(waiting),
        "coming": [person for person in people if person.state == State.COMING],
        "last": last,
        "wording": wording,
        "body": body,
        "news": news,
        "are_phones_down": phones.are_down,
        "must_ask": phones.must_ask or not wording.report_to,
        "reachable": len(reachable),
        "owed": sum(callback.is_owed(person, body) for person in reachable),
        "by_phone_only": len(waiting) - len(reachable),
        "problem": why_unreachable(waiting, known) if waiting and not reachable else "",
    }
