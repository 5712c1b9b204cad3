"""The alerts that tell a message's sender and the watch commanders that it has not gone out."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.text import get_text_list

from dispatchfallback.core.live.feeds import Audience, Names, Part, needs_drawing, rendered
from dispatchfallback.core.models import Message
from dispatchfallback.core.sending.actions import MAX_MESSAGES
from dispatchfallback.core.subjects import MESSAGE

# The strip has one line. The rest of a longer list is in the alert's details.
NAMES_IN_HEADLINE = 3


@dataclass
class Trouble:
    """One person's unsent messages of one kind, which share an alert."""

    messages: list[Message]

    @property
    def first(self) -> Message:
        return self.messages[0]

    @property
    def last(self) -> Message:
        return self.messages[-1]

    @property
    def ids(self) -> str:
        return ",".join(str(message.pk) for message in self.messages)

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(message.name or message.to for message in self.messages))

    @property
    def other_names(self) -> list[str]:
        return self.names[NAMES_IN_HEADLINE:]

    @property
    def headline_names(self) -> str:
        rest = [f"{len(self.other_names)} more"] if self.other_names else []
        return get_text_list([*self.names[:NAMES_IN_HEADLINE], *rest], "and")

    @property
    def subjects(self) -> list[str]:
        return list(dict.fromkeys(message.subject for message in self.messages if message.subject))

    @property
    def errors(self) -> list[str]:
        return list(dict.fromkeys(message.error for message in self.messages))


def alert(audience: Audience, names: Names) -> Iterator[Part]:
    """The live feed's source for the alerts. A browser hides other people's, unless its user commands."""
    if audience.works and needs_drawing(names, MESSAGE):
        groups = defaultdict(list)
        for message in Message.objects.filter(needs_attention=True).defer("body")[:MAX_MESSAGES]:
            # A card's pages share one alert, whoever dispatched the units.
            is_page = message.kind == Message.Kind.PAGE
            key = (message.topic, "") if is_page else (message.username, message.state)
            groups[*key, message.kind, message.is_drill].append(message)
        troubles = [Trouble(messages) for messages in groups.values()]
        context = {"troubles": troubles, "commands": audience.commands}
        yield rendered("core/message_alerts.html", "message-alerts", "alerts", "8", **context)
