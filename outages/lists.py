"""The agency's list of contacts, whose phone numbers appear on checklists."""

from dispatchfallback.core.lists.columns import Column, Words
from dispatchfallback.core.lists.kinds import ListKind
from outages.models import Contact


class Contacts(ListKind):
    name, label = "contacts", "Contacts"
    about = "Who to call when something fails."
    model = Contact
    columns = (
        Column("name", Words("Name", 100, required=True), "contact name, contact, full name, who"),
        Column("organisation", Words("Organization", 100), "organization, agency, company, department, dept"),
        Column("role", Words("Role", 100), "title, job title, position, function, service"),
        Column(
            "phone",
            Words("Phone", 100),
            "phone number, telephone, tel, primary phone, work phone, office phone, number, mobile, cell",
            joins=True,
        ),
        Column(
            "other_phone",
            Words("Other phone", 100),
            "mobile, cell, mobile phone, cell phone, after hours, alternate phone, alt phone, phone 2, pager",
            joins=True,
        ),
        Column("email", Words("Email", 200), "email address", joins=True),
        Column("notes", Words("Notes", 500), "note, comments, remarks", joins=True),
        Column("notify_as", Words("Notify as", 2000)),
        Column("addresses", Words("Message addresses", 500)),
    )
    key_length = 3
