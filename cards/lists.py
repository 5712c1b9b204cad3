"""The agency's lists that the console uses: their columns, descriptions and validation."""

from collections.abc import Sequence
from typing import Any

from django import forms

from cards import models, vocabulary
from cards.command_line.verbs import RESERVED, VERBS, WORDS
from cards.places.names import DIRECTIONS, STREET_TYPES, words_of
from cards.reference import ANY_PRIORITY, DEFAULT_TIMERS, Reference
from cards.statuses import STATUSES
from dispatchfallback.core.lists.columns import Code, Column, Words, YesNo
from dispatchfallback.core.lists.kinds import Change, ListKind, Values
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.sending.addresses import Addresses

DISTRICT = "beat, sector, zone, area, battalion, division, station area, station"
PAGER = "pager address, pager addresses, pager email, paging address, active911"
DISCIPLINE = Column(
    "discipline",
    Words("Discipline", 60, help_text="Such as Police, Fire or EMS."),
    "service, agency type, agency",
)
DESCRIPTION = Column(
    "description", Words("Description", 300), "desc, meaning, name, text, title, definition", joins=True
)


def _minutes(label: str, help_text: str) -> forms.IntegerField:
    return forms.IntegerField(label=label, required=False, min_value=1, max_value=1440, help_text=help_text)


class Units(ListKind):
    name, label = "units", "Units"
    about = "The board starts with these units. Once you list any, a call sign that is not listed is flagged."
    model = models.RosterUnit
    columns = (
        Column(
            "call_sign",
            Code("Call sign", vocabulary.CALL_SIGN_LIMIT, required=True),
            "unit, unit id, unit number, unit no, unit name, radio id, radio name, radio, "
            "apparatus, resource, car, id, name",
        ),
        Column("kind", Words("Kind", 60), "unit type, type, apparatus type, class"),
        Column("district", Words("District", 60), DISTRICT),
        DISCIPLINE,
        Column("channel", Words("Channel", 60), "radio channel, talkgroup, frequency"),
        Column("crew", Words("Crew", 200), "officers, officer, personnel, staff"),
        Column(
            "on_duty",
            YesNo(
                "Usually on duty",
                default=True,
                help_text="Whether the unit is shown as available when an outage starts.",
            ),
            "active, in service",
        ),
        Column(
            "station",
            Words("Station", 60, help_text="Dispatching the unit also pages this station."),
            "home station, station number, station name, firehouse, quarters",
            may_share=True,
        ),
        Column(
            "pager", Addresses("Pager address"), PAGER, may_be_mistaken=True, permission=Permission.ADMINISTER
        ),
    )

    def combine(self, values: Values) -> Values:
        if set(values["call_sign"]) & set(",;"):
            raise forms.ValidationError(
                "A call sign cannot contain a comma or a semicolon. Give each unit its own row."
            )
        return values


class StationPagers(ListKind):
    name, label = "station-pagers", "Station pagers"
    about = "A station is paged when one of its units is dispatched. Each unit's station is under Units."
    model = models.StationPager
    columns = (
        Column(
            "name", Words("Station", 60, required=True), "station, station name, station number, firehouse"
        ),
        Column("pager", Addresses("Pager address", required=True), f"{PAGER}, email"),
    )
    permission = Permission.ADMINISTER

    def key_of(self, values: Values) -> str:
        return vocabulary.station_key(values["name"]).casefold()

    def combine(self, values: Values) -> Values:
        if not self.key_of(values):
            raise forms.ValidationError("A station's name needs a letter or a digit.")
        return values


class Streets(ListKind):
    name, label = "streets", "Streets"
    about = (
        "These streets are suggested as you type a location. Spell them the way CAD does. "
        "A street can fill in the call's district."
    )
    model = models.Street
    columns = (
        Column(
            "name",
            Words("Name", 200, required=True),
            "full street name, full name, street, street name, st name, road, road name, streets",
        ),
        Column("district", Words("District", 200), DISTRICT, joins=True),
    )
    parts = (
        Column(
            "prefix",
            Words("Direction before", 20),
            "pre direction, pre dir, prefix direction, direction, dir",
        ),
        Column("type", Words("Street type", 30), "st type, suffix, street suffix, post type"),
        Column(
            "postfix", Words("Direction after", 20), "post direction, post dir, suffix direction, suf dir"
        ),
    )
    on_the_board = False

    def combine(self, values: Values) -> Values:
        """Joins the parts of a street's name. Mapping systems export the parts, and often the whole too."""
        prefix, kind, postfix = (values.pop(part.name, "") for part in self.parts)
        words = _abbreviated(values["name"])
        if not kind or len(words) == 1 or not set(_abbreviated(kind)) <= set(words[1:]):
            prefix = "" if _abbreviated(prefix) == words[:1] and len(words) > 1 else prefix
            postfix = "" if _abbreviated(postfix) == words[-1:] and len(words) > 1 else postfix
            whole = " ".join(filter(None, (prefix, values["name"], kind, postfix)))
            values["name"] = self.columns[0].field.clean(whole)
        return values


def _abbreviated(text: str) -> list[str]:
    return [STREET_TYPES.get(word) or DIRECTIONS.get(word, word) for word in words_of(text)]


class CallTypes(ListKind):
    name, label = "call-types", "Call types"
    about = (
        "These call types are suggested as you type, and each fills in its priority. Once you list any, "
        "a call type that is not listed is flagged."
    )
    model = models.CallType
    columns = (
        Column(
            "code",
            Code("Code", 100, required=True),
            "call type code, type code, nature code, event code, call type, incident type, event "
            "type, nature, "
            "problem, type",
        ),
        Column(
            "description",
            DESCRIPTION.field,
            f"{DESCRIPTION.other_names}, call type description, call type, incident type, nature, problem",
            joins=True,
        ),
        Column("priority", Code("Priority", 20), "default priority, pri, prio"),
        DISCIPLINE,
    )

    def advice(self, changes: Sequence[Change]) -> list[str]:
        reference = Reference()
        priorities = {change.values["priority"] for change in changes if change.values}
        unknown = sorted(
            priority
            for priority in priorities
            if priority and reference.priority(priority).code in ("", ANY_PRIORITY)
        )
        text = "These priorities are not under Priorities and timers, so they come last and are never urgent"
        return [f"{text}: {', '.join(unknown[:20])}."] if unknown else []


class Dispositions(ListKind):
    name, label = "dispositions", "Dispositions"
    about = "These dispositions are suggested when you close a card."
    model = models.Disposition
    columns = (
        Column(
            "code",
            Code("Code", 100, required=True),
            "disposition code, dispo code, disp code, clearance code, close code, disposition, dispo",
        ),
        Column(
            "description", DESCRIPTION.field, f"{DESCRIPTION.other_names}, disposition, outcome", joins=True
        ),
    )
    on_the_board = False


class Hazards(ListKind):
    name, label = "hazards", "Hazards"
    about = "A hazard is shown before any unit is sent to its address."
    model = models.Hazard
    columns = (
        Column(
            "address",
            Words(
                "Address",
                150,
                required=True,
                help_text="One address, a range of addresses, an intersection or a whole street.",
            ),
            "street address, location, premise, premises, premise address, place, street, street name",
        ),
        Column(
            "text",
            Words("Hazard", 500, required=True),
            "hazard, hazards, warning, alert, caution, description, details, notes, note, comments, remarks",
        ),
    )
    parts = (
        Column(
            "number", Words("House number", 20), "house no, house, street number, street no, address number"
        ),
    )
    key_length = 2

    def combine(self, values: Values) -> Values:
        number = values.pop("number", "")
        if not values["address"].startswith(f"{number} "):
            values["address"] = self.columns[0].field.clean(f"{number} {values['address']}")
        return values


class Priorities(ListKind):
    name, label = "priorities", "Priorities and timers"
    about = (
        "Priorities set the order of pending calls and when their timers sound. "
        "The row named * applies to any priority that is not listed."
    )
    model = models.Priority
    columns = (
        Column("code", Code("Priority", 20, required=True), "priority"),
        Column(
            "rank",
            forms.IntegerField(
                label="Order in Pending",
                required=False,
                min_value=0,
                max_value=999,
                help_text="The lowest number is listed first.",
            ),
            "order, place in waiting, place in pending",
        ),
        Column(
            "urgent", YesNo("Urgent", default=False, help_text="Shown in red, and announced with a tone.")
        ),
        Column(
            "waiting_minutes",
            _minutes("Minutes pending", "How long a call may stay pending. Leave this empty for no alarm."),
            "minutes waiting",
        ),
        Column(
            "welfare_minutes",
            _minutes(
                "Minutes between status checks",
                "Applies to a unit on scene, if it is shorter than the unit's status timer.",
            ),
            "minutes between welfare checks",
        ),
    )


class StatusChoice(forms.ChoiceField):
    def __init__(self) -> None:
        labels = {name: status.label for name, status in STATUSES.items()}
        self.labels = {name: labels.get(name, "Traffic stop") for name in DEFAULT_TIMERS}
        message = f"“%(value)s” is not a status. Use one of: {', '.join(self.labels.values())}."
        super().__init__(
            label="Status", choices=list(self.labels.items()), error_messages={"invalid_choice": message}
        )

    def to_python(self, value: Any) -> str:
        key = vocabulary.sign_key(str(value or ""))
        matches = (
            name for name, label in self.labels.items() if key in map(vocabulary.sign_key, (name, label))
        )
        return next(matches, str(value or ""))


class StatusTimers(ListKind):
    name, label = "timers", "Unit status timers"
    about = "How long a unit may stay in each status without being heard from before it is overdue."
    model = models.StatusTimer
    columns = (
        Column("status", StatusChoice(), "unit status"),
        Column("minutes", _minutes("Minutes", "Leave this empty for no alarm."), "timer, limit"),
    )


class Word(Code):
    spell = staticmethod(str.lower)

    def validate(self, value: str) -> None:
        super().validate(value)
        if value in RESERVED:
            raise forms.ValidationError(f"“{value}” is the name of a command. Choose a different word.")
        if value.startswith(("#", "@", "?")) or set(value) & set(" ,;"):
            raise forms.ValidationError(
                "Enter one word with no comma or semicolon. It cannot start with #, @ or ?."
            )


class VerbChoice(forms.ChoiceField):
    def __init__(self) -> None:
        choices = [(name, f"{name}: {verb.does}") for name, verb in VERBS.items()]
        message = f"“%(value)s” is not a command. Use one of: {', '.join(VERBS)}."
        super().__init__(label="Command", choices=choices, error_messages={"invalid_choice": message})

    def to_python(self, value: Any) -> str:
        word = str(value or "").lower().replace(" ", "")
        return WORDS.get(word, word)


class Aliases(ListKind):
    name, label = "aliases", "Command words"
    about = "The agency's own words for the command line, such as its ten-codes or its CAD's commands."
    model = models.Alias
    columns = (
        Column("word", Word("Word", 20, required=True), "alias, code, ten code"),
        Column("verb", VerbChoice(), "command, means, meaning"),
    )
    on_the_board = False


KINDS = (
    Units(),
    StationPagers(),
    Streets(),
    CallTypes(),
    Dispositions(),
    Hazards(),
    Priorities(),
    StatusTimers(),
    Aliases(),
)
