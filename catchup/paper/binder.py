"""The binder: procedures, contacts and the roster, on paper for when no screen works."""

from collections.abc import Iterator

from cards.models import RosterUnit
from cards.vocabulary import natural_order
from dispatchfallback.core.models import Agency
from dispatchfallback.core.printing import Sheets
from dispatchfallback.core.roles import Role
from outages import checklist
from outages.procedures import library
from outages.procedures.definitions import Item, Level, Procedure

KINDS = {"notify": "Notify", "script": "Say", "step": "Do", "position": "Staff"}


def pdf_file(agency: Agency) -> bytes:
    sheets, desk, procedures = (
        Sheets(agency, "Binder"),
        checklist.ChecklistBuilder(),
        library.enabled().values(),
    )
    sheets.heading("When systems fail")
    sheets.paragraph(
        "Find the failure in this table, then turn to its procedure. Fill in any words in [brackets]."
    )
    sheets.table(
        (("Procedure", 1.6), ("Level", 1.8), ("When to use it", 4)),
        ((each.name, level.name, _when(each, level)) for each in procedures for level in each.declarable),
    )
    for procedure in procedures:
        sheets.new_page()
        sheets.heading(procedure.name)
        for name, text in procedure.signals.items():
            sheets.paragraph(
                f"Signal for {name.replace('_', ' ')}: “{procedure.fill(text, {'agency': agency.name})}”"
            )
        for level in procedure.declarable:
            sheets.make_room(150)
            sheets.subheading(level.name)
            for line in filter(None, (_when(procedure, level), *map(str.upper, level.restrictions))):
                sheets.paragraph(line)
            sheets.table(
                (("Action", 1.5), ("Details", 5.5), ("Time, initials", 1.3)),
                _rows(desk, procedure, level),
                min_row_height=18,
            )
    sheets.new_page()
    sheets.heading("Contacts")
    sheets.table(
        (("Name", 2), ("Role", 2), ("Organization", 2), ("Phone", 1.8), ("Notes", 2.4)),
        (
            (
                contact.name,
                contact.role,
                contact.organisation,
                f"{contact.phone}\n{contact.other_phone}",
                f"{contact.email} {contact.notes}".strip(),
            )
            for contact in desk.contacts
        ),
    )
    sheets.table(
        (
            ("Unit", 1),
            ("Type", 1.3),
            ("District", 1.3),
            ("Channel", 1),
            ("Crew", 2.5),
            ("Notes for this outage", 2.5),
        ),
        (
            (unit.call_sign, unit.kind, unit.district, unit.channel, unit.crew, "")
            for unit in sorted(RosterUnit.objects.all(), key=lambda unit: natural_order(unit.call_sign))
        ),
        title="Roster",
        min_row_height=17,
    )
    return sheets.finish()


def _when(procedure: Procedure, level: Level) -> str:
    down = "; ".join(label for name, label in procedure.conditions.items() if name in level.down)
    return " ".join(filter(None, (level.when, down and f"Down: {down}.")))


def _rows(
    desk: checklist.ChecklistBuilder, procedure: Procedure, level: Level
) -> Iterator[tuple[str, str, str]]:
    """Yield a level's whole checklist, including items from the levels it builds on, to save turning back."""
    values = {"agency": desk.agency.name, "level": level.name}

    def order(item: Item) -> tuple[bool, int]:
        return item.on_restoration, checklist.GROUPS.index(checklist.group_of(item))

    yield from (("Ask", text, "") for text in level.asks.values())
    for item in sorted(level.items.values(), key=order):
        text, title = procedure.fill(item.text, values), procedure.fill(item.title, values)
        words = {
            "script": [item.hold, f"{title}: “{text}”"],
            "notify": [f"{text}. {title}", "; ".join(desk.phones(item)) or "Phone:"],
            "step": [f"{text} ({Role(item.owner).label})"],
        }.get(item.kind, [text])
        remarks = (
            item.question and f"{procedure.questions[item.question].text} If {item.answer}:",
            item.optional and "Optional.",
            item.due_after
            and f"Due {'every' if item.repeats else 'after'} {item.due_after.total_seconds() / 3600:g}h.",
        )
        lines = [" ".join(each for each in remarks if isinstance(each, str) and each), *words]
        kind = f"When restored: {KINDS[item.kind].lower()}" if item.on_restoration else KINDS[item.kind]
        yield kind, "\n".join(filter(None, lines)), ""
