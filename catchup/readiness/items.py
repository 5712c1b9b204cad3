"""The items on the readiness page, and whether each is up to date."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from django.conf import settings
from django.urls import reverse

from cards.models import Numbering
from catchup.models import Blank
from catchup.readiness import partner
from dispatchfallback.core import clock, hooks
from dispatchfallback.core.actions import Action, Actor, Outcome, record
from dispatchfallback.core.backups import rotation, schedule
from dispatchfallback.core.models import JournalEntry, ListVersion, Milestone
from outages import guests
from outages.models import Outage
from outages.procedures import library

MONTH, QUARTER, HALF_YEAR, YEAR = (timedelta(days=days) for days in (31, 92, 183, 366))
# The checks that a person does by hand, each with its label and how long it stays valid. The keys are stored.
CHECKS = {
    "mobiles": ("Three charged cell phones", MONTH),
    "portables": ("Four charged portable radios, with spare batteries", MONTH),
    "kit": ("The manual dispatch kit", QUARTER),
    "binders": ("A current binder at each position", QUARTER),
    "review": ("Annual review of the procedures", YEAR),
}
# How long each list counts as up to date after it was last changed or checked.
LIST_CHECK_INTERVALS = {
    "units": QUARTER,
    "contacts": HALF_YEAR,
    "hazards": HALF_YEAR,
    "streets": YEAR,
    "call-types": YEAR,
    "dispositions": YEAR,
}
MIN_BLANKS = 50


class Item(NamedTuple):
    label: str
    state: str
    is_ready: bool
    link: str = ""
    check: str = ""
    """The name under which a manual check of this item is recorded, or empty if it has no manual check."""


def record_check(name: str, *, actor: Actor, note: str = "", is_good: bool = True) -> None:
    """Record that a person checked an item by hand, and whether it passed."""

    def apply(action: Action) -> Outcome:
        values = {"at": action.now, "username": actor.username, "note": note, "is_good": is_good}
        Milestone.objects.update_or_create(name=name, defaults=values)
        return Outcome()

    record(
        Action(type="readiness.check", actor=actor, sent={"name": name, "note": note, "good": is_good}), apply
    )


def groups() -> dict[str, list[Item]]:
    """Return the readiness items under their headings."""
    milestones = Milestone.objects.in_bulk()
    return {
        "Lists": list(_lists(milestones)),
        "Procedures and drills": [*_procedures(), _drill(), _manual_check("review", milestones)],
        "Equipment and paper": [
            *(_manual_check(name, milestones) for name in CHECKS if name != "review"),
            *_paper(),
        ],
        "Backups and copies": [*_backups(milestones), _partner(milestones.get(partner.MILESTONE))],
    }


def _age(moment: datetime) -> str:
    days = (clock.now() - moment).days
    return f"{clock.day_text(moment)}{f', {days} days ago' if days > 1 else ''}"


def _lists(milestones: dict[str, Milestone]) -> Iterator[Item]:
    changed = dict(ListVersion.objects.values_list("name", "changed"))
    for name, valid_for in LIST_CHECK_INTERVALS.items():
        kind, link = hooks.lists[name], reverse("list", args=[name])
        count, check = kind.model.objects.count(), milestones.get(name)
        state = f"Rows: {count}. Changed {_age(changed[name])}." if count and name in changed else "Empty."
        state += f" Checked {_age(check.at)}." if check else ""
        confirmed_times = [
            *([changed[name]] if count and name in changed else []),
            *([check.at] if check else []),
        ]
        yield Item(
            kind.label, state, any(clock.now() - each < valid_for for each in confirmed_times), link, name
        )


def _procedures() -> Iterator[Item]:
    for name, entry in library.entries().items():
        if entry.enabled:
            state = (
                f"Not filled in yet: {'; '.join(entry.unfilled)}."
                if entry.unfilled
                else "Everything is filled in."
            )
            yield Item(entry.procedure.name, state, not entry.unfilled, reverse("procedure", args=[name]))


def _drill() -> Item:
    last = Outage.objects.filter(is_drill=True).order_by("started").last()
    is_recent = bool(last and clock.now() - last.started < HALF_YEAR)
    return Item(
        "Last drill",
        f"{_age(last.started)}." if last else "No drill has been run.",
        is_recent,
        reverse("command"),
    )


def _manual_check(name: str, milestones: dict[str, Milestone]) -> Item:
    (label, valid_for), last = CHECKS[name], milestones.get(name)
    if last is None:
        return Item(label, "Never checked.", False, check=name)
    result = "Checked" if last.is_good else "FAILED THE CHECK"
    state = f"{result} {_age(last.at)}, by {last.username}. {last.note}"
    return Item(label, state, last.is_good and clock.now() - last.at < valid_for, check=name)


def _paper() -> Iterator[Item]:
    unused, last = Blank.objects.filter(card=None, reason="").count(), Blank.objects.last()
    state = (
        f"Unused: {unused}. Last printed {_age(last.printed)}."
        if last
        else "No blank cards have been printed."
    )
    yield Item("Blank cards", state, unused >= MIN_BLANKS, reverse("blanks"))
    sealed = guests.usable_codes().filter(outage=None).count()
    yield Item("Sealed one-time codes", f"Unused: {sealed}.", bool(sealed), reverse("admit"))
    if Numbering.current().is_suspended:
        yield Item("Report numbers", "Suspended because a backup was restored.", False, reverse("command"))


def _backups(milestones: dict[str, Milestone]) -> Iterator[Item]:
    last, failure = milestones.get(schedule.LATEST), schedule.failure()
    state = f"{clock.full_text(last.at)}, to {last.note}" if last else "No backup has been made."
    missed = (
        JournalEntry.objects.filter(recorded__gt=last.at, recorded__lt=clock.now() - timedelta(hours=1))
        if last
        else None
    )
    is_current = missed is not None and not missed.exists()
    yield Item("Last backup", f"FAILING: {failure.note}" if failure else state, is_current and not failure)
    is_beside = rotation.folder().is_relative_to(settings.DATA_DIR)
    advice = (
        " is in the data folder, so it would be lost with the database. Choose another drive."
        if is_beside
        else ""
    )
    yield Item("Backup folder", f"{rotation.folder()}{advice}", not is_beside)


def _partner(sent: Milestone | None) -> Item:
    changed = partner.changed_since(sent.note) if sent else []
    state = f"Sent {_age(sent.at)}, by {sent.username}." if sent else "The packet has not been sent."
    state += f" OUT OF DATE: {', '.join(changed)}." if changed else ""
    return Item("The partner center's packet", state, bool(sent and not changed))
