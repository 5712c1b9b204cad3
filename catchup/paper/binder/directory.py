"""The binder's lists: whom to call for each role, the rosters, the units, and the agency's codes."""

from collections.abc import Iterable

from cards.models import CallType, Disposition, Hazard, RosterUnit
from cards.vocabulary import natural_order
from catchup.paper.binder.book import Book, blank_for
from outages.models import Contact, RoleExemption, StaffMember, Volunteer
from outages.notices.directory import Directory, phones_of, roles_needed

PART = "People and lists"
_EXEMPTIONS: dict[str, str] = {
    RoleExemption.Reason.IN_PERSON: "No number is needed. Tell them in person.",
    RoleExemption.Reason.ABSENT: "This agency does not have this role.",
}


def contact_lines(contacts: Directory, role: str, own_phone: str = "") -> list[str]:
    """Return a line for each way to reach the role, or a line to write the number on."""
    lines = [own_phone] if own_phone else []
    lines += [
        f"{member.name}: {' or '.join(phones_of(member)) or blank_for('phone')}"
        for member in contacts.members(role)
    ]
    return lines or [_EXEMPTIONS.get(contacts.exemption(role)) or f"{blank_for('name')} {blank_for('phone')}"]


def draw(book: Book, contacts: Directory) -> None:
    _draw_roles(book, contacts)
    _draw_contacts(book, contacts.contacts)
    _draw_staff(book)
    _draw_volunteers(book)
    _draw_units(book)
    _draw_codes(book)


def _draw_roles(book: Book, contacts: Directory) -> None:
    book.begin("roles", PART, "Contacts for each role")
    rows = (
        (role.name, "\n".join(contact_lines(contacts, role.name, " or ".join(role.own_phones))))
        for role in sorted(roles_needed(contacts), key=lambda role: role.name.casefold())
    )
    columns = (("Role", 3), ("Whom to call", 5), ("Changes", 2.5))
    book.form(columns, rows, continued="Contacts for each role (continued)", spare_rows=0)


def _draw_contacts(book: Book, contacts: Iterable[Contact]) -> None:
    book.begin("contacts", PART, "All contacts, by name")
    book.form(
        (("Name", 2), ("Role", 2), ("Organization", 2), ("Phone", 1.8), ("Notes", 2.8)),
        (
            (
                each.name,
                each.role,
                each.organisation,
                _phones(each),
                "\n".join(filter(None, (each.email, each.notes))),
            )
            for each in contacts
        ),
        continued="All contacts (continued)",
    )


def _phones(person: Contact | StaffMember | Volunteer) -> str:
    return "\n".join(filter(None, (person.phone, person.other_phone)))


def _draw_staff(book: Book) -> None:
    book.begin("callback", PART, "Staff callback roster")
    book.sheets.paragraph(
        "Call from the top until enough people are coming. For each one, write whether they are coming, "
        "cannot come or did not answer."
    )
    book.form(
        (("Name", 2.4), ("Job", 1.8), ("Phone", 1.8), ("Time called", 1.1), ("Result", 1.8), ("Arrived", 1)),
        ((each.name, each.job, _phones(each)) for each in StaffMember.objects.all()),
        continued="Staff callback roster (continued)",
    )


def _draw_volunteers(book: Book) -> None:
    book.begin("volunteers", PART, "Volunteer roster")
    book.sheets.paragraph(
        "Contact every member. As each one arrives, write down the identifier that you give them to use on "
        f"the air. Record what they do in the log on page {book.page('volunteer_log')}."
    )
    book.form(
        (
            ("Name", 2.2),
            ("Call sign", 1.1),
            ("Phone", 1.7),
            ("Identifier", 1.4),
            ("Result", 1.6),
            ("In", 0.9),
            ("Out", 0.9),
        ),
        ((each.name, each.call_sign, _phones(each), each.identifier) for each in Volunteer.objects.all()),
        continued="Volunteer roster (continued)",
    )


def _draw_units(book: Book) -> None:
    book.begin("units", PART, "Unit roster and roll call")
    book.sheets.paragraph(
        "In a roll call, write the time at which each unit answers. Send someone to find any unit that does "
        "not."
    )
    units = sorted(RosterUnit.objects.all(), key=lambda unit: natural_order(unit.call_sign))
    book.form(
        (
            ("Unit", 1),
            ("Type", 1.3),
            ("District", 1.3),
            ("Channel", 1),
            ("Crew", 2),
            ("Heard at", 1),
            ("Location or notes", 2.5),
        ),
        ((unit.call_sign, unit.kind, unit.district, unit.channel, unit.crew) for unit in units),
        continued="Unit roster and roll call (continued)",
    )


def _draw_codes(book: Book) -> None:
    sheets = book.sheets
    call_types = CallType.objects.order_by("code").values_list("code", "description", "priority")
    dispositions = Disposition.objects.order_by("code").values_list("code", "description")
    if call_types or dispositions:
        book.begin("codes", PART, "Call types and dispositions")
    if call_types:
        sheets.table((("Call type", 3), ("Description", 6), ("Priority", 1)), call_types)
    if dispositions:
        sheets.y -= 10
        sheets.table((("Disposition", 3), ("Description", 7)), dispositions)
    if hazards := sorted(
        Hazard.objects.values_list("address", "text"), key=lambda row: natural_order(row[0])
    ):
        book.begin("hazards", PART, "Hazards at addresses")
        sheets.table((("Address", 3), ("Hazard", 7)), hazards, continued="Hazards at addresses (continued)")
