"""What each placeholder in a script means, with an example for the editor's preview."""

from collections.abc import Iterable
from typing import NamedTuple

from outages.procedures import radio_scripts
from outages.procedures.definitions import Level, Procedure


class Placeholder(NamedTuple):
    name: str
    meaning: str
    example: str
    """This is empty if the console would have to ask for the value."""


def _of_details(procedure: Procedure) -> list[Placeholder]:
    return [Placeholder(name, detail.label, detail.value) for name, detail in procedure.details.items()]


def of_item(procedure: Procedure, level: Level, agency: str) -> list[Placeholder]:
    return [
        Placeholder("agency", "Your agency's name", agency),
        Placeholder(
            "level", "The level in effect", (level if level.declarable else procedure.declarable[0]).name
        ),
        Placeholder("since", "When the failure started", "14:05"),
        *_of_details(procedure),
        *(
            Placeholder(question.id, f"The answer to: {question.text}", "")
            for question in procedure.questions.values()
            if not question.is_yes_or_no
        ),
        Placeholder("came_on_duty", "Who came on duty during the outage", "1A12, 1A14"),
        Placeholder("last_report_number", "The last report number issued by hand", "26-00123"),
    ]


def of_radio_script(radio: Procedure, name: str, agency: str) -> list[Placeholder]:
    script, details = radio_scripts.SCRIPTS[name], radio.details
    signal = details[{"second": "second_signal", "no_units": "no_units_code"}.get(name, "first_signal")].value
    channels = [details["first_channel"].value, details["second_channel"].value]
    channel, other_channel = reversed(channels) if name == "second" else channels
    known = [
        Placeholder("signal", "The signal or code", signal),
        Placeholder("unit", "The unit's call sign", "1A12"),
        Placeholder("units", "The units on the call", "1A12, 1A14"),
        Placeholder("location", "The address", "12 Alder St"),
        Placeholder("call", "The call type", "Robbery"),
        Placeholder("channel", "The channel that the signal closes", channel),
        Placeholder("other_channel", "The other primary channel", other_channel),
        Placeholder("agency", "Your agency's name", agency),
        Placeholder("priority", "The call's priority", "1"),
        Placeholder("unit_places", "Each unit that is away from the address", "1A14 is at the rear alley"),
        Placeholder(
            "caution", "The warning of a hazard", radio_scripts.wording(radio, "caution").rstrip(".")
        ),
        Placeholder("note", "The latest note", "Gray hoodie, ran north"),
        Placeholder("card", "The card's short number", "42"),
        Placeholder("where", "Where the unit is", "at the rear alley"),
    ]
    by_name = {each.name: each for each in known}
    own = [by_name[each] for each in script.placeholders]
    return [*own, *_of_details(radio)] if script.table == "signals" else own


def examples(placeholders: Iterable[Placeholder]) -> dict[str, str]:
    return {each.name: each.example for each in placeholders}
