"""Each thing that must be kept up, and whether it is."""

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
# What a person vouches for, and how long that stays good.
CHECKS = {
    "mobiles": ("Three charged mobiles", MONTH),
    "portables": ("Four charged portables, with spare batteries", MONTH),
    "kit": ("The manual dispatch kit", QUARTER),
    "binders": ("A current binder at each position", QUARTER),
    "review": ("Annual review of the procedures", YEAR),
}
LIST_LIVES = {
    "units": QUARTER,
    "contacts": HALF_YEAR,
    "hazards": HALF_YEAR,
    "streets": YEAR,
    "call-types": YEAR,
    "dispositions": YEAR,
}
FEW_BLANKS = 50


class Item(NamedTuple):
    label: str
    state: str
    is_ready: bool
    link: str = ""
    check: str = ""
    """The name under which a person can vouch for it."""


def vouch(name: str, *, actor: Actor, note: str = "", is_good: bool = True) -> None:
    def apply(action: Action) -> Outcome:
        done = {"at": action.now, "username": actor.username, "note": note, "is_good": is_good}
        Milestone.objects.update_or_create(name=name, defaults=done)
        return Outcome()

    record(
        Action(type="readiness.check", actor=actor, sent={"name": name, "note": note, "good": is_good}), apply
    )


def groups() -> dict[str, list[Item]]:
    done = Milestone.objects.in_bulk()
    return {
        "Lists": list(_lists(done)),
        "Procedures and practice": [*_procedures(), _drill(), _checked("review", done)],
        "Equipment and paper": [*(_checked(name, done) for name in CHECKS if name != "review"), *_paper()],
        "Copies": [*_backups(done), _partner(done.get(partner.MILESTONE))],
    }


def _age(moment: datetime) -> str:
    days = (clock.now() - moment).days
    return f"{clock.day_text(moment)}{f', {days} days ago' if days > 1 else ''}"


def _lists(done: dict[str, Milestone]) -> Iterator[Item]:
    changed = dict(ListVersion.objects.values_list("name", "changed"))
    for name, life in LIST_LIVES.items():
        kind, link = hooks.lists[name], reverse("list", args=[name])
        count, check = kind.model.objects.count(), done.get(name)
        state = f"Rows: {count}. Changed {_age(changed[name])}." if count and name in changed else "Empty."
        state += f" Checked {_age(check.at)}." if check else ""
        fresh = [*([changed[name]] if count and name in changed else []), *([check.at] if check else [])]
        yield Item(kind.label, state, any(clock.now() - each < life for each in fresh), link, name)


def _procedures() -> Iterator[Item]:
    for name, entry in library.entries().items():
        if entry.enabled:
            state = (
                f"Not filled in: {'; '.join(entry.unfilled)}." if entry.unfilled else "Nothing is left blank."
            )
            yield Item(entry.procedure.name, state, not entry.unfilled, reverse("procedure", args=[name]))


def _drill() -> Item:
    last = Outage.objects.filter(is_drill=True).order_by("started").last()
    is_recent = bool(last and clock.now() - last.started < HALF_YEAR)
    return Item(
        "Last drill",
        f"{_age(last.started)}." if last else "There has been none.",
        is_recent,
        reverse("command"),
    )


def _checked(name: str, done: dict[str, Milestone]) -> Item:
    (label, life), last = CHECKS[name], done.get(name)
    if last is None:
        return Item(label, "Never checked.", False, check=name)
    state = (
        f"{'Checked' if last.is_good else 'FOUND WANTING'} {_age(last.at)}, by {last.username}. {last.note}"
    )
    return Item(label, state, last.is_good and clock.now() - last.at < life, check=name)


def _paper() -> Iterator[Item]:
    left, last = Blank.objects.filter(card=None, reason="").count(), Blank.objects.last()
    state = f"Unused: {left}. Last printed {_age(last.printed)}." if last else "None has been printed."
    yield Item("Blank cards", state, left >= FEW_BLANKS, reverse("blanks"))
    sealed = guests.unspent().filter(outage=None).count()
    yield Item("Sealed one-time codes", f"Unused: {sealed}.", bool(sealed), reverse("admit"))
    if Numbering.current().is_suspended:
        yield Item("Report numbers", "Suspended since a restore.", False, reverse("command"))


def _backups(done: dict[str, Milestone]) -> Iterator[Item]:
    last, failure = done.get(schedule.LATEST), schedule.failure()
    state = f"{clock.full_text(last.at)}, to {last.note}" if last else "There has been none."
    missed = (
        JournalEntry.objects.filter(recorded__gt=last.at, recorded__lt=clock.now() - timedelta(hours=1))
        if last
        else None
    )
    is_current = missed is not None and not missed.exists()
    yield Item("Last backup", f"FAILING: {failure.note}" if failure else state, is_current and not failure)
    is_beside = rotation.folder().is_relative_to(settings.DATA_DIR)
    advice = ", which would be lost with the database. Choose another drive." if is_beside else ""
    yield Item("Backup folder", f"{rotation.folder()}{advice}", not is_beside)


def _partner(sent: Milestone | None) -> Item:
    changed = partner.changed_since(sent.note) if sent else []
    state = f"Sent {_age(sent.at)}, by {sent.username}." if sent else "None has been sent."
    state += f" OUT OF DATE: {', '.join(changed)}." if changed else ""
    return Item("The partner centre's copy", state, bool(sent and not changed))
