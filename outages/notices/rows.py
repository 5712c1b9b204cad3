"""Works out whom each row of a checklist is sent to, and what has become of each one's message.

The page and `notice.send` both use this, so a button sends exactly what its row shows.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from dispatchfallback.core.models import Message
from dispatchfallback.core.sending import addresses
from dispatchfallback.core.sending.services import Services
from outages.history import History
from outages.lines import Line
from outages.models import Contact, Failure, Mark, MemberMark, Notice
from outages.notices import queries, stale
from outages.notices.directory import Directory, addresses_of, key_of, phones_of, role_of
from outages.notices.number_to_call import Phones, phones_in

_TOLD_STATES = (Mark.State.REACHED, Mark.State.RESPONDING, Mark.State.READ)


def address_key(address: str) -> str:
    """Return a key that is equal for two spellings of one address."""
    service, colon, recipient = address.partition(":")
    return address.lower() if "@" in address else service.lower() + colon + recipient


@dataclass
class Recipient:
    """One member of a row's role."""

    contact: Contact
    usable: list[str]
    """The addresses to which a message can be sent now."""
    problems: list[str]
    """Why each of the other addresses cannot be used."""
    latest: dict[str, Message]
    """The last message of this row and level to each of the member's addresses, by `address_key`."""
    was_practiced: bool = False
    is_left_out: bool = False
    """True on a restoration's row, for a member who is not known to have been told of the failure."""
    reached: MemberMark | None = None
    """The record that someone reached this member, for this row and level."""

    @property
    def phones(self) -> list[str]:
        return phones_of(self.contact)

    @property
    def messages(self) -> list[Message]:
        return list(self.latest.values())

    @property
    def was_sent(self) -> bool:
        return any(message.state == Message.State.SENT for message in self.messages)

    def addresses_to_send(self, *, again: bool = False) -> list[str]:
        """Return the addresses that have no message yet or only a failed one. `again` adds the sent ones."""
        skipped = [Message.State.QUEUED, *([] if again else [Message.State.SENT])]
        return [
            address
            for address in ([] if self.is_left_out or (self.reached and not again) else self.usable)
            if (last := self.latest.get(address_key(address))) is None or last.state not in skipped
        ]


@dataclass
class Row:
    role: str
    exemption: str
    members: list[Recipient]
    notices: list[Notice] = field(default_factory=list)
    """Every notice of this row at this level, including those with a script's earlier words."""
    is_overtaken: bool = False
    """True for news of a restoration, once the same thing has failed again."""
    phones: Phones = field(default_factory=Phones)

    @property
    def recipients(self) -> list[Recipient]:
        return [member for member in self.members if not member.is_left_out]

    @property
    def left_out(self) -> list[str]:
        return [member.contact.name for member in self.members if member.is_left_out]

    @property
    def is_group(self) -> bool:
        return len(self.members) > 1

    @property
    def reached_count(self) -> int:
        return sum(member.reached is not None for member in self.members)

    @property
    def unreached(self) -> list[Recipient]:
        return [member for member in self.recipients if not member.reached]

    @property
    def has_gone_to_all(self) -> bool:
        return self.has_messages and all(member.was_sent or member.reached for member in self.recipients)

    @property
    def is_large(self) -> bool:
        """Whether the members are shown in columns, across the whole row."""
        return len(self.members) > 3

    @property
    def to_send(self) -> list[Recipient]:
        return [] if self.is_overtaken else [each for each in self.members if each.addresses_to_send()]

    @property
    def can_send_again(self) -> bool:
        return not self.is_overtaken and any(each.addresses_to_send(again=True) for each in self.members)

    @property
    def has_messages(self) -> bool:
        return any(member.latest for member in self.members)

    @property
    def has_addresses(self) -> bool:
        return any(member.usable for member in self.recipients)

    @property
    def sent_count(self) -> int:
        return sum(member.was_sent for member in self.members)

    @property
    def to_phone(self) -> list[Recipient]:
        """The members who have had no message, because each one has failed or there is no address."""
        return [
            member
            for member in self.unreached
            if not member.was_sent
            and (all(message.error for message in member.messages) if member.latest else not member.usable)
        ]

    @property
    def is_correction(self) -> bool:
        """Whether a script went out with other words than it has now."""
        return not self.has_messages and any(notice.was_sent for notice in self.notices)

    @property
    def label(self) -> str:
        """The words on the row's button."""
        if not self.to_send:
            return "Send again"
        if self.is_correction:
            return "Send correction"
        verb = "Retry" if all(member.latest for member in self.to_send) else "Send"
        return f"{verb}{'' if verb == 'Retry' else ' to'} {len(self.to_send)}" if self.members[1:] else verb

    @property
    def errors(self) -> list[str]:
        """The different reasons why the row's messages have not gone out."""
        messages = (message for member in self.members for message in member.messages)
        return list(
            dict.fromkeys(each.error for each in messages if each.state != Message.State.SENT and each.error)
        )


def attach(failure: Failure, lines: Sequence[Line], directory: Directory | None = None) -> None:
    """Set `notice` to a `Row` on each line that is addressed to a role."""
    builder = _RowBuilder(failure, directory or Directory())
    for line in lines:
        line.notice = builder.row(line) if role_of(line.item) else None


def owed(lines: Sequence[Line]) -> list[Line]:
    """Return the notifications that are still to be made. A script is only ever sent by itself."""
    return [line for line in lines if line.notice and line.item.kind == "notify" and line.is_outstanding]


def blanks_to_send(lines: Sequence[Line]) -> dict[str, str]:
    """Return the blanks in the notifications that sending them all would send."""
    return {name: text for line in owed(lines) if line.notice.to_send for name, text in line.blanks.items()}


class _RowBuilder:
    def __init__(self, failure: Failure, directory: Directory) -> None:
        self.failure, self.directory, self.services = failure, directory, Services()

    @cached_property
    def notices(self) -> list[Notice]:
        return queries.notices_of(self.failure)

    @cached_property
    def reached(self) -> dict[tuple[int, str], list[MemberMark]]:
        return queries.reached_by_change_and_item(self.failure)

    @cached_property
    def _phones(self) -> Phones:
        return phones_in(self.failure.outage)

    def row(self, line: Line) -> Row:
        role = role_of(line.item)
        own = [each for each in self.notices if each.item == line.item.key and each.change == line.change]
        current = [each for each in own if line.item.kind != "script" or each.wording == line.text]
        contacts = list(self.directory.members(role))
        told = self._told(role) if self.failure.restored else []
        contacts += self._former_members(contacts, [*told, *current])
        current_index, told_index = _Index(current), _Index(told)
        members = [self._recipient(contact, current_index.of(contact)) for contact in contacts]
        reached = {
            mark.contact: mark
            for mark in self.reached.get((line.change.pk if line.change else 0, line.item.key), [])
        }
        for member in members:
            member.reached = reached.get(member.contact.key)
        phoned = self._phoned(role) if self.failure.restored else set()
        # If nobody in the role was told, the row is there because the procedure itself asks for it.
        was_told = [bool(told_index.of(each.contact)) or each.contact.key in phoned for each in members]
        if any(was_told) and key_of(role) not in self._reached_roles:
            for member, is_told in zip(members, was_told, strict=True):
                member.is_left_out = not is_told
        return Row(role, self.directory.exemption(role), members, own, self._has_failed_again, self._phones)

    def _recipient(self, contact: Contact, own: list[Notice]) -> Recipient:
        problems = {address: addresses.problem(address, self.services) for address in addresses_of(contact)}
        keys = set(map(address_key, problems))
        latest = {
            key: notice.message
            for notice in own
            # A failure at an address that has since been corrected no longer matters.
            if notice.message and ((key := address_key(notice.message.to)) in keys or notice.was_sent)
        }
        return Recipient(
            contact,
            usable=[address for address, problem in problems.items() if not problem],
            problems=list(dict.fromkeys(filter(None, problems.values()))),
            latest=latest,
            was_practiced=any(notice.unsent == Notice.Unsent.DRILL for notice in own),
        )

    def _former_members(self, members: list[Contact], notices: list[Notice]) -> list[Contact]:
        """Return those who have a message but have since been taken out of the role. They stay on the row."""
        index = _Index(notices)
        accounted_for = {notice for member in members for notice in index.of(member)}
        used: dict[tuple[str, str], list[str]] = {}
        for notice in notices:
            if (
                notice not in accounted_for
                and notice.message
                and notice.message.state != Message.State.FAILED
            ):
                used.setdefault((notice.contact, notice.name), []).append(notice.message.to)
        listed = {contact.key: contact for contact in self.directory.contacts}
        return [
            listed.get(key) or Contact(key=key, name=name, addresses=", ".join(to))
            for (key, name), to in used.items()
        ]

    def _told(self, role: str) -> list[Notice]:
        """Return the role's notices that went out while the failure was in effect."""
        return [
            notice
            for notice in self.notices
            if notice.change.level_id and notice.was_sent and key_of(notice.role) == key_of(role)
        ]

    def _phoned(self, role: str) -> set[str]:
        """Return the keys of the role's members who were reached while the failure was in effect."""
        return {
            mark.contact
            for marks in self.reached.values()
            for mark in marks
            if mark.change.level_id and key_of(mark.role) == key_of(role)
        }

    @cached_property
    def _reached_roles(self) -> set[str]:
        """The keys of the roles that a person marked as told, at any level."""
        history, reached = History(self.failure), set()
        for change in history.changes:
            for item in filter(role_of, history.items(change) if change.level_id else ()):
                marks = [mark for mark in history.marks(item, change)[0] if mark.state != Mark.State.TRIED]
                # An automatic mark stands for the members' own marks, and not for anyone added since.
                if marks and marks[-1].state in _TOLD_STATES and not marks[-1].is_automatic:
                    reached.add(key_of(role_of(item)))
        return reached

    @cached_property
    def _has_failed_again(self) -> bool:
        later = Failure.objects.filter(
            pk__gt=self.failure.pk, restored=None, outage__ended=None
        ).select_related("outage")
        return bool(self.failure.restored) and any(stale.is_repeat_of(each, self.failure) for each in later)


class _Index:
    """Finds the notices that went to a contact, who may have been renamed or given a new address since."""

    def __init__(self, notices: list[Notice]) -> None:
        self._by_contact: dict[str, list[Notice]] = {}
        self._by_address: dict[str, list[Notice]] = {}
        for notice in notices:
            self._by_contact.setdefault(notice.contact, []).append(notice)
            if notice.message:
                self._by_address.setdefault(address_key(notice.message.to), []).append(notice)

    def of(self, contact: Contact) -> list[Notice]:
        """Return the contact's notices, oldest first."""
        found = set(self._by_contact.get(contact.key, []))
        for address in addresses_of(contact):
            found.update(self._by_address.get(address_key(address), []))
        return sorted(found, key=lambda notice: notice.pk)
