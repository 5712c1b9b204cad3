"""Which level fits what is down. Pure."""

from collections.abc import Set
from dataclasses import dataclass

from outages.procedures.shapes import Level, Procedure


@dataclass(frozen=True)
class Finding:
    procedure: Procedure
    level: Level
    differences: list[str]
    """Empty for an exact match."""

    @property
    def reason(self) -> str:
        def named(ids: Set[str]) -> str:
            return ", ".join(
                _short(label) for name, label in self.procedure.conditions.items() if name in ids
            )

        working = self.level.up
        return f"At this level these are down: {named(self.level.down)}." + (
            f" These are not: {named(working)}." if working else ""
        )


def diagnose(procedure: Procedure, down: Set[str]) -> list[Finding]:
    """The level that matches, or else the nearest. Where levels are separate issues, all that match."""
    if not down & procedure.conditions.keys():
        return []
    findings = [
        Finding(procedure, level, _differences(procedure, level, down))
        for level in procedure.declarable
        if level.down
    ]
    exact = [finding for finding in findings if not finding.differences]
    if (exact and procedure.separate) or not findings:
        return exact
    # Between two that are equally near, the more severe, which is the later.
    return [min(reversed(findings), key=lambda finding: len(finding.differences))]


def _differences(procedure: Procedure, level: Level, down: Set[str]) -> list[str]:
    ways = dict.fromkeys(level.down - down, "down at this level, but not ticked")
    ways |= dict.fromkeys(level.up & down, "ticked, but not down at this level")
    return [f"{_short(label)}: {ways[name]}" for name, label in procedure.conditions.items() if name in ways]


def _short(label: str) -> str:
    return label.split(" (")[0].split(":")[0]
