"""Reads the calls for a drill, from a shipped scenario or from a file of past calls."""

import uuid
from dataclasses import dataclass
from importlib import resources
from typing import IO

from cards.fields import FIELDS
from cards.loading.loader import CardLoader
from cards.models import DrillCall, Playback
from dispatchfallback.core.loading.loaders import Options

SHIPPED = {"police": "Police evening shift (made up)", "fire": "Fire and EMS morning shift (made up)"}
MAX_CALLS = 2000
PLAYED_FIELDS = tuple(field.name for field in FIELDS.values() if field.played_in_drills)


@dataclass(frozen=True)
class Scenario:
    name: str
    calls: list[tuple[int, dict[str, str]]]
    """Each call's delay in seconds after the first call, and its card fields."""

    def queue(self, playback: Playback) -> None:
        """Store the calls for the drill to play."""
        DrillCall.objects.bulk_create(
            DrillCall(playback=playback, action_id=uuid.uuid4(), seconds=seconds, fields=fields)
            for seconds, fields in self.calls
        )


def from_file(file: IO[bytes], name: str) -> Scenario:
    loader, options = CardLoader(), Options()
    table = loader.read(file, options)
    columns = loader.match(table.header, options)
    calls = loader.calls(table, columns, options)[:MAX_CALLS]
    first = calls[0].received.instant
    return Scenario(
        name,
        [
            (
                int((call.received.instant - first).total_seconds()),
                {field: call.fields[field] for field in PLAYED_FIELDS},
            )
            for call in calls
        ],
    )


def shipped(name: str) -> Scenario:
    with (resources.files("cards.drills") / f"{name}.csv").open("rb") as file:
        return from_file(file, SHIPPED[name])
