"""Saves the choice of who fills a role."""

from collections.abc import Collection

from dispatchfallback.core.actions import Action, Actor, Conflict, Invalid, Outcome, record
from dispatchfallback.core.changes import Change as JournalChange
from dispatchfallback.core.lists.kinds import Change, Values
from outages.lists import MAX_NOTIFY_AS, Contacts
from outages.models import Contact, RoleExemption
from outages.notices.directory import (
    EXCLUDED,
    SEPARATOR,
    Directory,
    as_entry,
    entries_of,
    key_of,
    matched_keys,
)


def choose(
    role: str,
    *,
    actor: Actor,
    add: Collection[str] = (),
    remove: Collection[str] = (),
    new_contact: Values | None = None,
    exemption: str = "",
) -> None:
    """Add contacts to a role and remove others, by their keys, as one action.

    Members that are named in neither list stay, so two people who edit one role keep both their changes.
    """
    contacts = Contacts()

    def apply(action: Action) -> Outcome:
        rows = contacts.rows(key__in=[*add, *remove])
        if set(add) - rows.keys():
            raise Conflict({"__all__": ["Someone has just changed one of those contacts. Choose again."]})
        changes = [Change(key, row, _with_role(row, role, key in add)) for key, row in rows.items()]
        if new_contact:
            values = contacts.blank() | new_contact
            changes.append(Change(contacts.key_of(values), None, _with_role(values, role, True)))
        outcome = contacts.apply([change for change in changes if change.values != change.was], action)
        if exemption == RoleExemption.Reason.ABSENT and (members := Directory().members(role)):
            names = ", ".join(member.name for member in members)
            raise Invalid(
                {"__all__": [f"This role has {names}. Remove them before you say that nobody has it."]}
            )
        stored = RoleExemption.objects.filter(role=key_of(role))
        if (was := stored.values_list("reason", flat=True).first() or "") != exemption:
            stored.delete()
            if exemption:
                RoleExemption.objects.create(role=key_of(role), reason=exemption)
            outcome.changes.append(JournalChange(what="exemption", was=was, value=exemption))
        return outcome

    record(Action(type="role.choose", actor=actor, sent={"role": role}), apply)


def _with_role(row: Values, role: str, is_member: bool) -> Values:
    key = key_of(role)
    entries = [entry for entry in entries_of(row["notify_as"]) if key_of(entry) not in (key, EXCLUDED + key)]
    if is_member:
        entries.append(as_entry(role))
    elif key in matched_keys(Contact(**row)):
        entries.append(EXCLUDED + as_entry(role))
    notify_as = f"{SEPARATOR} ".join(entries)
    if len(notify_as) > MAX_NOTIFY_AS:
        raise Invalid({"__all__": [f"{row['name']} has too many roles. Take them out of another one first."]})
    return row | {"notify_as": notify_as}
