"""The made-up call that the CAD profile's preview and the binder use as their example."""

from datetime import datetime

from django.utils import timezone

from cards.fields import FIELDS
from catchup.cad.lines import Call, CallAssignment


def example_call(is_closed: bool) -> Call:
    """Return a call that uses every setting: it crosses midnight, and its first unit never arrives."""

    def at(text: str) -> str:
        return timezone.make_aware(datetime.fromisoformat(f"2026-03-{text}")).isoformat()

    last = {"cleared": at("03 00:31:20")} if is_closed else {}
    return Call(
        cards=["M26-0042"],
        source="",
        is_in_cad=False,
        received=at("02 23:52:17"),
        closed=last.get("cleared"),
        fields={name: field.example or field.label for name, field in FIELDS.items()}
        | ({} if is_closed else {"disposition": ""}),
        turns=[
            CallAssignment(
                unit="1A12", times={"dispatched": at("02 23:52:50"), "cleared": at("02 23:58:00")}
            ),
            CallAssignment(
                unit="1A14",
                times={
                    "dispatched": at("02 23:54:00"),
                    "en_route": at("02 23:54:35"),
                    "arrived": at("03 00:01:15"),
                    **last,
                },
            ),
        ],
        is_primary_chosen=False,
        notes=[],
        remarks=[],
        flags=[],
    )
