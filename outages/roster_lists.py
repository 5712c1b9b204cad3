"""The two rosters of people who can be called in: staff, and amateur radio volunteers."""

from collections import Counter
from collections.abc import Sequence

from django import forms

from dispatchfallback.core.lists.columns import Code, Column, Words
from dispatchfallback.core.lists.kinds import Change, ListKind, Values
from dispatchfallback.core.sending.addresses import Addresses
from outages.models import StaffMember, Volunteer

NAME_LENGTH = 100


def _name(other_names: str) -> Column:
    # A last name comes last among the aliases, so that a column of full names is preferred.
    return Column(
        "name", Words("Name", NAME_LENGTH, required=True), f"{other_names}, last name, surname, last"
    )


PHONE = Column(
    "phone",
    Words("Phone", 100),
    "phone number, primary phone, cell, cell phone, mobile, mobile phone, telephone, tel, phone 1, "
    "home phone, home",
    joins=True,
)
OTHER_PHONE = Column(
    "other_phone",
    Words("Other phone", 100),
    "cell, cell phone, mobile, mobile phone, home phone, home, alternate phone, alt phone, secondary phone, "
    "phone 2, work phone",
    joins=True,
)
ADDRESSES = Column(
    "addresses",
    Addresses("Email or message addresses"),
    "email, email address, personal email, work email, message address, send to",
)


class Roster(ListKind):
    """A list of people, each identified by name. A file may have first and last names in two columns."""

    parts = (Column("first_name", Words("First name", 50), "first, given name"),)

    def combine(self, values: Values) -> Values:
        values = dict(values)
        first, name = values.pop("first_name", ""), values["name"]
        is_full_name = f" {first.casefold()} " in f" {name.casefold()} " and len(name) > len(first)
        if first and not is_full_name:
            values["name"] = f"{first} {name}"
        if len(values["name"]) > NAME_LENGTH:
            raise forms.ValidationError(f"The full name has more than {NAME_LENGTH} characters. Shorten it.")
        return values


class Staff(Roster):
    name, label = "staff", "Staff for callback"
    about = "Who to call in when you need more people, in the order in which to call them."
    model = StaffMember
    columns = (
        _name("full name, employee name, employee, staff name, staff, member"),
        Column("job", Words("Job", 100), "job title, title, position, classification, rank, role"),
        PHONE,
        OTHER_PHONE,
        ADDRESSES,
        Column(
            "call_order",
            forms.IntegerField(
                label="Call order",
                required=False,
                min_value=0,
                max_value=99_999,
                help_text="The lowest number is called first. People with no number come last.",
            ),
            "order, callback order, call sequence, sequence, priority",
        ),
    )


class Volunteers(Roster):
    name, label = "volunteers", "Amateur radio volunteers"
    about = (
        "Who is called out in a major radio failure, and the identifier that the department gives each one."
    )
    model = Volunteer
    columns = (
        _name("full name, volunteer name, volunteer, member name, member, operator"),
        PHONE,
        OTHER_PHONE,
        ADDRESSES,
        Column(
            "call_sign",
            Code("Own call sign", 20, help_text="The call sign on their amateur license."),
            "amateur call sign, fcc call sign, ham call sign, amateur call, ham call, call",
        ),
        Column(
            "identifier",
            Words("Identifier", 40, help_text="What the department calls them on the air, such as ARES 4."),
            "department identifier, department id, tactical call sign, tactical call, tactical id, radio id, "
            "designator, unit number, unit",
        ),
    )

    def advice(self, changes: Sequence[Change]) -> list[str]:
        rows = self.rows() | {change.key: change.values or {} for change in changes}
        uses = Counter(row.get("identifier", "").upper() for row in rows.values())
        shared = [identifier for identifier, count in uses.items() if identifier and count > 1]
        if not shared:
            return []
        return [
            f"More than one volunteer has each of these identifiers: {', '.join(shared[:10])}. "
            "If they are on duty together, the second to check in is offered a different one."
        ]
