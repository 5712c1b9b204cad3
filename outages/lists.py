"""The agency's list of contacts, who are phoned or sent a message when something fails."""

from collections.abc import Sequence

from dispatchfallback.core.actions import Action, Forbidden, Outcome
from dispatchfallback.core.lists.columns import Column, Words
from dispatchfallback.core.lists.kinds import Change, ListKind, Values
from dispatchfallback.core.models import User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.sending import addresses
from outages.models import Contact
from outages.notices.directory import EXCLUDED, entries_of, key_of

MAX_NOTIFY_AS = 2000


class Contacts(ListKind):
    name, label = "contacts", "Contacts"
    about = "Who to call or send a message when something fails."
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
        Column(
            "notify_as",
            Words(
                "Notify as",
                MAX_NOTIFY_AS,
                help_text="Further roles, separated by semicolons. The page Who to notify fills this in.",
            ),
        ),
        Column(
            "addresses",
            addresses.Addresses(
                "Message addresses", help_text=f"{addresses.HELP_TEXT} Only an administrator can add one."
            ),
            may_be_mistaken=True,
        ),
    )
    key_length = 3

    def apply(self, changes: Sequence[Change], action: Action) -> Outcome:
        """Save changes as part of another action."""
        return self._apply(changes, action)

    def _apply(self, changes: Sequence[Change], action: Action) -> Outcome:
        # The command line has no user, and may do whatever an administrator may.
        user = User.objects.filter(username=action.actor.username).first()
        if user and not user.may(Permission.ADMINISTER):
            known = addresses.split(",".join(Contact.objects.values_list("addresses", flat=True)))
            for values in filter(None, (change.values for change in changes)):
                if new := [each for each in addresses.split(values["addresses"]) if each not in known]:
                    message = (
                        f"Only an administrator can add a message address, such as {new[0]} for "
                        f"{values['name']}. Leave it out, or ask an administrator."
                    )
                    raise Forbidden({"__all__": [message]})
        return super()._apply(changes, action)

    def advice(self, changes: Sequence[Change]) -> list[str]:
        """Warn about each role that a file would take away from the contact who was chosen for it."""
        return [
            f"{change.was['name']} will no longer be the chosen contact for: {'; '.join(lost)}. "
            "After loading, check Who to notify."
            for change in changes
            if change.was and (lost := _roles_lost(change.was, change.values))
        ]


def _roles_lost(was: Values, values: Values | None) -> list[str]:
    kept = set(map(key_of, entries_of(values["notify_as"] if values else "")))
    return [
        entry
        for entry in entries_of(was["notify_as"])
        if key_of(entry) not in kept and not key_of(entry).startswith(EXCLUDED)
    ]
