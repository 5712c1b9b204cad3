"""The form for one step, notification, script or position. Its fields are the file's own keys."""

from django import forms

from dispatchfallback.core.roles import Role
from outages.procedures.reading import ALWAYS_KNOWN, MAIN_KEY
from outages.procedures.shapes import LISTS, Procedure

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
    gaps = ", ".join(f"{{{name}}}" for name in (*procedure.details, *ALWAYS_KNOWN))
    questions = [
        ("", "(always)"),
        *((each.id, each.text) for each in procedure.questions.values() if each.is_yes_or_no),
    ]

    def text(label: str, help_text: str = "") -> forms.Field:
        return forms.CharField(label=label, required=False, help_text=help_text)

    def tick(label: str) -> forms.Field:
        return forms.BooleanField(label=label, required=False)

    main = {
        "notify": forms.CharField(
            label="Whom", help_text="Contacts with this role, organisation or name are shown."
        ),
        "position": forms.CharField(label="Position"),
    }.get(
        kind,
        forms.CharField(label="Words", widget=forms.Textarea({"rows": 5}), help_text=f"You can use {gaps}."),
    )
    own: dict[str, dict[str, forms.Field]] = {
        "step": {
            "owner": forms.ChoiceField(label="Whose job", choices=Role.choices, initial=Role.COMMANDER),
            "due_after": text("Due after", "Such as 30m, 2h or 3d."),
            "warn_before": text("Prompt this long before"),
            "repeats": tick("Due again each time it is done"),
        },
        "notify": {
            "say": text("What to say"),
            "phone": text("Phone"),
            "must_respond": tick("They must be on their way"),
        },
        "script": {"title": text("How it is sent")},
    }
    if listed_in == "restoration_scripts":
        own[kind]["hold"] = text(
            "Until the steps are done, every screen says", "Empty: it can be read at once."
        )
    conditions = {
        "optional": tick("Optional"),
        "if": forms.ChoiceField(label="Only if the answer is yes to", choices=questions, required=False),
        "unless": forms.ChoiceField(label="Only if the answer is no to", choices=questions, required=False),
    }
    fields = {MAIN_KEY[kind]: main, **(own[kind] | conditions if kind in own else {})}
    return type("ItemForm", (forms.Form,), fields | {"first": tick("Comes before what this level inherits")})
