"""The agency's procedures: the shipped ones, plus whatever the agency has changed, added or turned off."""

from dataclasses import dataclass

from dispatchfallback.core.actions import Action, Actor, Conflict, Outcome, record
from dispatchfallback.core.changes import Change
from dispatchfallback.core.lists.kinds import mark_changed
from dispatchfallback.core.live.feeds import REDRAW
from outages import hooks
from outages.models import StoredProcedure
from outages.procedures import shipped_files
from outages.procedures.definitions import Procedure
from outages.procedures.reading import read


@dataclass(frozen=True)
class Entry:
    """A procedure, and whether the agency has it turned on."""

    procedure: Procedure
    enabled: bool

    @property
    def is_as_shipped(self) -> bool:
        return self.procedure.source == shipped().get(self.procedure.id)

    @property
    def unfilled(self) -> list[str]:
        """The labels of the local details that are still blank, except those that do not apply."""
        unused = {each for find in hooks.unused_details.values() for each in find()}
        return [
            detail.label
            for name, detail in self.procedure.details.items()
            if not detail.value and (self.procedure.id, name) not in unused
        ]


def shipped() -> dict[str, str]:
    """Return the TOML of each shipped procedure, by id."""
    return shipped_files.sources()


def entries() -> dict[str, Entry]:
    """Return every procedure by id. The agency's own copy takes the place of a shipped procedure."""
    by_id = {name: Entry(read(source), True) for name, source in shipped().items()}
    for row in StoredProcedure.objects.order_by("id"):
        by_id[row.id] = Entry(read(row.source or shipped()[row.id]), row.enabled)
    return by_id


def enabled() -> dict[str, Procedure]:
    return {name: entry.procedure for name, entry in entries().items() if entry.enabled}


def relay_locations() -> list[str]:
    """Return the relay locations that the enabled procedures list, without duplicates."""
    details = (procedure.details.get("relay_locations") for procedure in enabled().values())
    names = (" ".join(name.split()) for detail in details if detail for name in detail.value.split(";"))
    return list(dict.fromkeys(filter(None, names)))


def save(
    source: str, *, actor: Actor, enabled: bool | None = None, replacing: str | None = None
) -> Procedure:
    """Validate and store a procedure.

    `replacing` is the TOML that an edit started from. The edit is refused if that has changed since.
    """
    procedure = read(source)

    def apply(action: Action) -> Outcome:
        before = entries().get(procedure.id)
        if replacing is not None and (before is None or before.procedure.source != replacing):
            raise Conflict(
                {"__all__": ["Someone else has just changed this procedure. Review it and save again."]}
            )
        is_on = (before.enabled if before else True) if enabled is None else enabled
        # An unchanged procedure is stored without its text, so that it follows upgrades.
        stored_source = "" if source == shipped().get(procedure.id) else source
        StoredProcedure(id=procedure.id, enabled=is_on, source=stored_source).save()
        mark_changed("procedures", action)
        pairs = {
            "source": (before and before.procedure.source, source),
            "enabled": (before and before.enabled, is_on),
        }
        changes = [
            Change(what=what, was=was, value=value) for what, (was, value) in pairs.items() if was != value
        ]
        return Outcome(changes=changes, subjects={REDRAW})

    record(Action(type="procedure.save", actor=actor, sent={"procedure": procedure.id}), apply)
    return procedure
