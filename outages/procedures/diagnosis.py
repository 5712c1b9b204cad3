"""Suggests the level that best matches what is down. This module does not use the database."""

from collections.abc import Set
from dataclasses import dataclass

from outages.procedures.definitions import Level, Procedure


@dataclass(frozen=True)
class Finding:
    """A suggested level."""

    procedure: Procedure
    level: Level
    differences: list[str]
    """How the level differs from what the user checked. It is empty for an exact match."""

    @property
    def reason(self) -> str:
        """What is down and what is not at this level, in words."""

        def labels(ids: Set[str]) -> str:
            return ", ".join(
                _short_label(label) for name, label in self.procedure.conditions.items() if name in ids
            )

        working = self.level.up
        return f"Down at this level: {labels(self.level.down)}." + (
            f" Not down: {labels(working)}." if working else ""
        )


def diagnose(procedure: Procedure, down: Set[str]) -> list[Finding]:
    """Return the matching level, or else the closest. For a `separate` procedure, return every match."""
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
    # If two levels are equally close, choose the more severe one, which comes later in the file.
    return [min(reversed(findings), key=lambda finding: len(finding.differences))]


def _differences(procedure: Procedure, level: Level, down: Set[str]) -> list[str]:
    explanations = dict.fromkeys(level.down - down, "down at this level, but you did not check it")
    explanations |= dict.fromkeys(level.up & down, "you checked it, but it is not down at this level")
    return [
        f"{_short_label(label)}: {explanations[name]}"
        for name, label in procedure.conditions.items()
        if name in explanations
    ]


def _short_label(label: str) -> str:
    """Return a condition's label without the explanation after a colon or in parentheses."""
    return label.split(" (")[0].split(":")[0]
