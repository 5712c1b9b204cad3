"""The report's tables of messages. Sent means that a server accepted one, and never that anyone read it."""

from collections import Counter

from django.db.models import Count

from catchup.review.record import Record
from catchup.review.tables import Section, count_text, lines_text, moment_text
from dispatchfallback.core import clock
from dispatchfallback.core.models import Message
from outages.models import Notice, Outage

SENT_IS_NOT_REACHED = "“Sent” means that a server accepted the message. It does not show that anyone read it."


def result_text(message: Message) -> str:
    if message.sent:
        tries = f", after {message.attempts} attempts" if message.attempts > 1 else ""
        return f"Sent {clock.text_beside(message.sent, message.created)}{tries}"
    if message.state == Message.State.QUEUED:
        return f"Not sent yet. {message.error}".strip()
    return f"Not sent. {message.error}".strip()


def tally_text(states: Counter[str]) -> str:
    """Return how many messages were sent, such as `3 sent, 1 not sent`."""
    words = {
        "sent": "sent",
        "failed": "not sent",
        "queued": "waiting to be sent",
        Notice.Unsent.NO_ADDRESS.value: "with no address to send to",
        Notice.Unsent.DRILL.value: "only practiced",
    }
    return ", ".join(f"{states[state]} {word}" for state, word in words.items() if states[state])


def states_of(record: Record) -> Counter[str]:
    """Count the rows of the Messages table, which also has each member to whom nothing could be queued."""
    states = Counter(message.state for message in record.messages)
    return states + Counter(
        each.unsent or Message.State.FAILED.value for each in record.notices if not each.message_id
    )


def page_states(outage: Outage) -> Counter[str]:
    pages = Message.objects.filter(outage=outage.number, kind=Message.Kind.PAGE)
    return Counter(dict(pages.order_by().values_list("state").annotate(Count("pk"))))


def sections_of(record: Record) -> list[Section]:
    levels = {period.change.pk: period.name for period in record.periods}
    purposes: dict[int | None, list[str]] = {}
    rows = []
    for notice in record.notices:
        purpose = f"{notice.role} ({levels.get(notice.change_id)})"
        if notice.message_id:
            purposes.setdefault(notice.message_id, []).append(purpose)
        else:
            rows.append((notice.at, purpose, notice.name, notice.result, notice.username))
    for message in record.messages:
        purpose = lines_text(*dict.fromkeys(purposes.get(message.pk, [message.get_kind_display()])))
        to = lines_text(message.name, message.to)
        rows.append((message.created, purpose, to, result_text(message), message.username))
    rows.sort(key=lambda row: row[0])
    sections = [
        Section(
            "Messages",
            (("Queued", 1.5), ("For", 2.7), ("To", 2.5), ("Result", 2.7), ("By", 1.1)),
            [(moment_text(at), *rest) for at, *rest in rows],
            "No notification or staff callback was sent as a message.",
            [SENT_IS_NOT_REACHED],
        )
    ]
    return [*sections, *filter(lambda section: section.rows, (_wording(record), _pages(record.outage)))]


def _wording(record: Record) -> Section:
    first: dict[tuple[str, str], Message] = {}
    for message in record.messages:
        first.setdefault((message.subject, message.body), message)
    return Section(
        "What the messages said",
        (("First queued", 1.5), ("Subject", 2.7), ("Text", 6.3)),
        [(moment_text(each.created), each.subject, each.body) for each in first.values()],
    )


def _pages(outage: Outage) -> Section:
    """Count the pages to units and stations. Those that were not sent are grouped by whom they were for."""
    states = page_states(outage)
    failed = Message.objects.filter(outage=outage.number, kind=Message.Kind.PAGE, state=Message.State.FAILED)
    groups = failed.order_by("name", "error").values_list("name", "error").annotate(Count("pk"))
    rows = [("All", count_text(states.total(), "page"), tally_text(states))] if states else []
    rows += [(name, count_text(count, "page"), f"Not sent. {error}") for name, error, count in groups]
    return Section(
        "Pages to units and stations",
        (("For", 2), ("How many", 1.5), ("Result", 7)),
        rows,
        notes=["Each card's history shows its own pages."],
    )
