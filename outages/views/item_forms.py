"""The editor's forms, for one item or one radio script. Their fields are named after the TOML keys."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from django import forms

from dispatchfallback.core.actions.fields import Text
from dispatchfallback.core.roles import Role
from outages.procedures import radio_scripts
from outages.procedures.definitions import LISTS, PLACEHOLDER, Item, Procedure
from outages.procedures.reading import ITEM_PLACEHOLDERS, MAIN_KEY, SIGNAL_PLACEHOLDERS
from outages.procedures.tables import MAX_TEXT_LENGTH, suggestion

HEADINGS = {
    "notify": "Notify",
    "scripts": "Script",
    "steps": "Step",
    "positions": "Position",
    "restoration_notify": "Notify on restoration",
    "restoration_scripts": "Restoration script",
    "restoration": "Restoration step",
}
# The keys that hold an item's words, which are the ones that going back to the shipped wording replaces.
WORDING = {
    "step": ("text", "on_paper"),
    "script": ("text", "title"),
    "notify": ("say",),
    "position": ("name",),
}


class Wording(Text):
    """Text that can have these placeholders. It is one paragraph, however it was typed."""

    def __init__(self, label: str, known: Collection[str], *, rows: int, **options: Any) -> None:
        widget = forms.Textarea({"rows": rows, "data-wording": True})
        super().__init__(label=label, max_length=MAX_TEXT_LENGTH, widget=widget, **options)
        # The browser would cut off pasted text at the limit without saying so.
        del self.widget.attrs["maxlength"]
        self.known = known

    def to_python(self, value: Any) -> str:
        return " ".join(super().to_python(value).split())

    def validate(self, value: str) -> None:
        super().validate(value)
        problems = [
            f"There is no placeholder {{{name}}} here. {self._advice(name)}"
            for name in dict.fromkeys(PLACEHOLDER.findall(value))
            if name not in self.known
        ]
        if re.search(r"[{}]", PLACEHOLDER.sub("", value)):
            problems.append("A placeholder needs both of its braces, and no spaces between them.")
        if problems:
            raise forms.ValidationError(problems)

    def _advice(self, name: str) -> str:
        return suggestion(name.lower(), self.known) if self.known else "This wording takes none."


class ItemForm(forms.Form):
    def clean(self) -> dict[str, Any]:
        data, before = self.cleaned_data, self.initial
        is_reworded = before.get("text") and data.get("text") not in (None, " ".join(before["text"].split()))
        is_paper_as_before = data.get("on_paper") and data["on_paper"] == before.get("on_paper")
        if is_reworded and is_paper_as_before and not data.get("paper_is_right"):
            message = (
                "You changed the step, but not these words. Change them, clear them, or check the box below."
            )
            self.add_error("on_paper", message)
        if data.get("if") and data.get("unless"):
            self.add_error("unless", "An item can depend on only one answer. Set one of these to (always).")
        if (data.get("repeats") or data.get("warn_before")) and not self.data.get("due_after"):
            self.add_error("due_after", "Enter this for a step that repeats or has an alert.")
        return data


def item_form(
    procedure: Procedure, listed_in: str, item: Item | None = None, tie: str = ""
) -> type[forms.Form]:
    """`item` is the item being changed, if any. `tie` is the work that the console can see for it."""
    kind = LISTS[listed_in]
    known = (*procedure.details, *procedure.questions, *ITEM_PLACEHOLDERS)
    questions = [
        ("", "(always)"),
        *((question.id, question.text) for question in procedure.questions.values() if question.is_yes_or_no),
    ]

    def text(label: str, help_text: str = "", limit: int | None = None) -> forms.Field:
        return Text(label=label, required=False, help_text=help_text, max_length=limit)

    def checkbox(label: str) -> forms.Field:
        return forms.BooleanField(label=label, required=False)

    def duration(label: str, help_text: str = "") -> forms.Field:
        messages = {"invalid": "Write a length of time like 30m, 2h or 3d."}
        pattern = r"\A[1-9][0-9]{0,3} ?[mhd]\Z"
        return forms.RegexField(
            pattern, label=label, required=False, strip=True, help_text=help_text, error_messages=messages
        )

    fields: dict[str, forms.Field]
    if kind == "step":
        paper_help = "Leave this empty to print the text above. Use it if that text mentions a screen."
        fields = {
            "text": Wording("Text", known, rows=4),
            "on_paper": Wording(
                "What the binder prints instead", known, rows=2, required=False, help_text=paper_help
            ),
            **(
                {"paper_is_right": checkbox("The binder's words are still right")}
                if item and item.on_paper
                else {}
            ),
            "decision": checkbox("This is a decision, so it is owed again each time the level changes"),
            **(
                {"checks_itself": checkbox("The console checks this off when it sees the work done")}
                if tie
                else {}
            ),
            "owner": forms.ChoiceField(label="Who does it", choices=Role.choices, initial=Role.COMMANDER),
            "due_after": duration("Due after", "For example, 30m, 2h or 3d."),
            "warn_before": duration("Alert this long before it is due"),
            "repeats": checkbox("Due again each time it is done"),
        }
    elif kind == "notify":
        who_help = "This is a role. Choose its contacts under Setup, then Who to notify."
        fields = {
            "who": Text(label="Who to notify", help_text=who_help),
            "say": Wording("What to say", known, rows=3, required=False),
            "phone": text("Phone"),
            "must_respond": checkbox("They must confirm that they are on the way"),
        }
    elif kind == "script":
        send_help = (
            "Enter a role, such as All agencies. Leave this empty for a script that is only read aloud."
        )
        fields = {
            "text": Wording("Text", known, rows=5),
            "title": Wording("How it is sent", known, rows=1, required=False),
            "send_to": text("Offer to send it as a message to", send_help, 100),
        }
    else:
        fields = {MAIN_KEY[kind]: Text(label="Position", max_length=100)}
    if listed_in == "restoration_scripts":
        fields["hold"] = text(
            "Message on every screen until the steps are done",
            "Leave this empty if the script can be broadcast right away.",
        )
    if kind != "position":
        fields["optional"] = checkbox("Optional")
    if kind != "position" and len(questions) > 1:
        fields["if"] = forms.ChoiceField(
            label="Only if the answer is yes to", choices=questions, required=False
        )
        fields["unless"] = forms.ChoiceField(
            label="Only if the answer is no to", choices=questions, required=False
        )
    fields["first"] = checkbox("List this before the items that this level inherits")
    return type("ItemForm", (ItemForm,), fields)


def initial_values(stored: Mapping[str, Any], item: Item) -> dict[str, Any]:
    """Return what the form starts with, including whatever the item inherits from the shipped one."""
    inherited = ("on_paper", "decision", "send_to", "checks_itself")
    return {**stored, **{name: getattr(item, name) for name in inherited}}


def radio_script_form(radio: Procedure, name: str) -> type[forms.Form]:
    script = radio_scripts.SCRIPTS[name]
    known = [*script.placeholders]
    if script.table == "signals":
        # A file may already use a placeholder that the editor does not offer for this script.
        in_use = PLACEHOLDER.findall(radio.signals[name])
        known += [*radio.details, *(each for each in SIGNAL_PLACEHOLDERS if each in in_use)]

    def check(text: str) -> None:
        if missing := [f"{{{each}}}" for each in script.needs if f"{{{each}}}" not in text]:
            raise forms.ValidationError(
                f"Keep {' and '.join(missing)} in this script, because units depend on it."
            )
        if re.search(r"\[.*\]", text):
            raise forms.ValidationError(
                "Square brackets mark a missing word. Use a placeholder, or the words."
            )

    return type(
        "RadioScriptForm", (forms.Form,), {"text": Wording("Text", known, rows=5, validators=[check])}
    )
