"""The form for one step, notification, script or position. Its fields are named after the TOML keys."""

from django import forms

from dispatchfallback.core.roles import Role
from outages.procedures.definitions import LISTS, Procedure
from outages.procedures.reading import ITEM_PLACEHOLDERS, MAIN_KEY

HEADINGS = {
    "notify": "Notify",
    "scripts": "Script",
    "steps": "Step",
    "positions": "Position",
    "restoration_notify": "Notify on restoration",
    "restoration_scripts": "Restoration script",
    "restoration": "Restoration step",
}


def item_form(procedure: Procedure, listed_in: str) -> type[forms.Form]:
    kind = LISTS[listed_in]
    placeholders = ", ".join(f"{{{name}}}" for name in (*procedure.details, *ITEM_PLACEHOLDERS))
    questions = [
        ("", "(always)"),
        *((question.id, question.text) for question in procedure.questions.values() if question.is_yes_or_no),
    ]

    def text(label: str, help_text: str = "") -> forms.Field:
        return forms.CharField(label=label, required=False, help_text=help_text)

    def checkbox(label: str) -> forms.Field:
        return forms.BooleanField(label=label, required=False)

    main = {
        "notify": forms.CharField(
            label="Who to notify",
            help_text="The checklist shows the contacts that have this role, organization or name.",
        ),
        "position": forms.CharField(label="Position"),
    }.get(
        kind,
        forms.CharField(
            label="Text", widget=forms.Textarea({"rows": 5}), help_text=f"You can use {placeholders}."
        ),
    )
    fields_by_kind: dict[str, dict[str, forms.Field]] = {
        "step": {
            "owner": forms.ChoiceField(label="Who does it", choices=Role.choices, initial=Role.COMMANDER),
            "due_after": text("Due after", "For example, 30m, 2h or 3d."),
            "warn_before": text("Alert this long before it is due"),
            "repeats": checkbox("Due again each time it is done"),
        },
        "notify": {
            "say": text("What to say"),
            "phone": text("Phone"),
            "must_respond": checkbox("They must confirm that they are on the way"),
        },
        "script": {"title": text("How it is sent")},
    }
    if listed_in == "restoration_scripts":
        fields_by_kind[kind]["hold"] = text(
            "Message on every screen until the steps are done",
            "Leave this empty if the script can be broadcast right away.",
        )
    conditions = {
        "optional": checkbox("Optional"),
        "if": forms.ChoiceField(label="Only if the answer is yes to", choices=questions, required=False),
        "unless": forms.ChoiceField(label="Only if the answer is no to", choices=questions, required=False),
    }
    fields = {MAIN_KEY[kind]: main, **(fields_by_kind[kind] | conditions if kind in fields_by_kind else {})}
    return type(
        "ItemForm",
        (forms.Form,),
        fields | {"first": checkbox("List this before the items that this level inherits")},
    )
