"""Finds the contacts who fill each role that a procedure notifies.

A contact fills a role if its own role, organization or name is that role, or if the role was chosen for it.
Choices are kept in the contact's `notify_as` column, so they stay with it when it is renamed, exported or
loaded. "Chief; not Records" adds the contact to one role, and takes it out of one that it would match.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from dispatchfallback.core.sending import addresses
from dispatchfallback.core.sending.services import Services
from outages import hooks
from outages.models import Contact, RoleExemption
from outages.procedures import library
from outages.procedures.definitions import Item, Level, Procedure
from outages.role_names import role_key

SEPARATOR = ";"
EXCLUDED = "not "


def as_entry(role: str) -> str:
    """Return a role's name as it is written in `notify_as`."""
    return " ".join(role.replace(SEPARATOR, ",").split())


def key_of(role: str) -> str:
    """Return a key that is the same for every spelling of a role."""
    return role_key(as_entry(role))


def entries_of(notify_as: str) -> list[str]:
    return [entry for part in notify_as.split(SEPARATOR) if (entry := part.strip())]


def matched_keys(contact: Contact) -> set[str]:
    """Return the keys of the roles that the contact fills without being chosen."""
    return {key_of(text) for text in (contact.role, contact.organisation, contact.name) if text}


def role_of(item: Item) -> str:
    """Return the role that the item is addressed to, or "" if it is not addressed to anyone."""
    return item.text if item.kind == "notify" else item.send_to


def phones_of(contact: Contact) -> list[str]:
    return [phone for phone in (contact.phone, contact.other_phone) if phone]


def addresses_of(contact: Contact) -> list[str]:
    return addresses.split(f"{contact.email},{contact.addresses}")


def _ways_to_reach(contact: Contact) -> list[str]:
    return [*phones_of(contact), *addresses_of(contact)]


class Directory:
    """Reads the contacts once, so make a new one for each request."""

    def __init__(self, contacts: Iterable[Contact] | None = None) -> None:
        self.contacts = list(Contact.objects.all() if contacts is None else contacts)
        self._rosters: dict[str, list[Contact]] = {}

    def members(self, role: str) -> list[Contact]:
        """Return the contacts who fill the role, followed by anyone on that role's own roster."""
        contacts, key = self.contacts_in(role), key_of(role)
        if key not in self._rosters:
            rosters = (read for name, read in hooks.role_members.items() if key_of(name) == key)
            self._rosters[key] = [member for read in rosters for member in read()]
        # Someone who is on both lists appears once, unless the roster has a further way to reach them.
        listed = {
            (contact.name.casefold(), way) for contact in contacts for way in ("", *_ways_to_reach(contact))
        }
        return contacts + [
            member
            for member in self._rosters[key]
            if any((member.name.casefold(), way) not in listed for way in ("", *_ways_to_reach(member)))
        ]

    def contacts_in(self, role: str) -> list[Contact]:
        """Return only the members who are in the list of contacts, in order of name."""
        return self._members.get(key_of(role), [])

    def exemption(self, role: str) -> str:
        """Return the `RoleExemption.Reason` why the role needs no contact, or "" if it needs one."""
        reason = self._exemptions.get(key_of(role), "")
        # A contact that was added since then shows that the agency has the role after all.
        return "" if reason == RoleExemption.Reason.ABSENT and self.members(role) else reason

    @cached_property
    def _members(self) -> dict[str, list[Contact]]:
        members: dict[str, list[Contact]] = {}
        for contact in self.contacts:
            chosen = set(map(key_of, entries_of(contact.notify_as)))
            for key in chosen | matched_keys(contact):
                if EXCLUDED + key not in chosen:
                    members.setdefault(key, []).append(contact)
        return members

    @cached_property
    def _exemptions(self) -> dict[str, str]:
        return dict(RoleExemption.objects.values_list("role", "reason"))


@dataclass
class NeededRole:
    """A role that at least one enabled procedure notifies, or sends a script to."""

    name: str
    members: list[Contact]
    exemption: str
    """The `RoleExemption.Reason` why it needs no contact, or ""."""
    address_problems: dict[str, str]
    """Each of its members' addresses, with the reason why it cannot be used now, or ""."""
    uses: list[tuple[Procedure, Level, Item]] = field(default_factory=list)

    @property
    def key(self) -> str:
        return key_of(self.name)

    @property
    def procedures(self) -> list[str]:
        """The names of the procedures that use the role."""
        return list(dict.fromkeys(procedure.name for procedure, _, _ in self.uses))

    @property
    def own_phones(self) -> list[str]:
        """The numbers that are written in the procedures themselves."""
        return list(dict.fromkeys(item.phone for _, _, item in self.uses if item.phone))

    @property
    def usable_addresses(self) -> list[str]:
        return [address for address, problem in self.address_problems.items() if not problem]

    @property
    def is_covered(self) -> bool:
        """Whether there is a way to tell someone in this role, or the role needs none."""
        return (
            bool(self.exemption)
            or any(map(phones_of, self.members))
            or bool(self.usable_addresses)
            or all(item.phone for _, _, item in self.uses)
        )


def roles_needed(directory: Directory | None = None) -> list[NeededRole]:
    """Return each role that an enabled procedure notifies, in the order in which they first appear."""
    directory, services = directory or Directory(), Services()
    roles: dict[str, NeededRole] = {}
    for procedure in library.enabled().values():
        for level in procedure.declarable:
            for item in level.items.values():
                if name := role_of(item):
                    if key_of(name) not in roles:
                        roles[key_of(name)] = _needed_role(name, directory, services)
                    roles[key_of(name)].uses.append((procedure, level, item))
    return list(roles.values())


def _needed_role(name: str, directory: Directory, services: Services) -> NeededRole:
    members = directory.members(name)
    problems = {
        each: addresses.problem(each, services) for member in members for each in addresses_of(member)
    }
    return NeededRole(name, members, directory.exemption(name), problems)
