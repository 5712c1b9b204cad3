"""Loads a file into any list. Rows are matched by key, and only the columns in the file are changed."""

from collections import Counter
from collections.abc import Sequence

from django.core.exceptions import ValidationError

from dispatchfallback.core import hooks
from dispatchfallback.core.actions import Actor
from dispatchfallback.core.journal import digest_of
from dispatchfallback.core.lists.columns import JOINER, YesNo, as_text
from dispatchfallback.core.lists.kinds import Change, ListKind, Values
from dispatchfallback.core.loading import loaders
from dispatchfallback.core.loading.columns import Heading
from dispatchfallback.core.loading.loaders import PREVIEW_ROWS, Loader, Options, Plan, Progress
from dispatchfallback.core.sending import addresses
from dispatchfallback.core.tables import Table

MAX_CONFLICTS_SHOWN = 20


def register_lists(*kinds: ListKind) -> None:
    """Register each list, which gives it an editing page, an export and a loader."""
    for kind in kinds:
        hooks.lists.register(kind.name, kind)
        hooks.loaders.register(kind.name, ListLoader(kind))


class ListLoader(Loader):
    def __init__(self, kind: ListKind) -> None:
        self.kind = kind
        self.name, self.label, self.about, self.permission = (
            kind.name,
            kind.label,
            kind.about,
            kind.permission,
        )
        self.options = () if kind.editor else ("replace",)

    @property
    def headings(self) -> Sequence[Heading]:
        return [column.heading for column in (*self.kind.columns, *self.kind.parts)]

    def plan(self, table: Table, found: dict[str, int], options: Options) -> Plan:
        kind, found = self.kind, self._without_false_address_columns(table, found, options)
        loaded, saved_rows, blank = (
            self._merge(self._clean(table, found), table.notes),
            kind.rows(),
            kind.blank(),
        )
        changes = [
            Change(key, saved_rows.get(key), values)
            for key, row in loaded.items()
            if (values := saved_rows.get(key, blank) | row) != saved_rows.get(key)
        ]
        unchanged_count = len(loaded) - len(changes)
        if options.replace:
            changes += [Change(key, row, None) for key, row in saved_rows.items() if key not in loaded]
        table.notes += kind.advice(changes)
        count = Counter(map(_verb, changes))
        size = kind.rows_per_action
        starts = range(0, len(changes), size)

        def store(actor: Actor, progress: Progress) -> str:
            kind.require_column_permissions(changes, actor)
            kind.prepare(changes)
            loaders.in_short_steps(starts, lambda at: kind.save(changes[at : at + size], actor), progress)
            totals = f"{count['Add']} added, {count['Change']} changed, {count['Remove']} removed"
            return f"Loaded {kind.label.lower()}: {totals}, {unchanged_count} unchanged."

        # The preview shows removals and changes before additions, because they can destroy data.
        previewed = sorted(changes, key=_verb, reverse=True)[:PREVIEW_ROWS]
        return Plan(
            summary=f"{count['Add']} to add, {count['Change']} to change, {count['Remove']} to remove, "
            f"{unchanged_count} unchanged.",
            header=["", *(column.label for column in kind.columns)],
            sample=[[_verb(change), *self._preview_cells(change)] for change in previewed],
            steps=len(starts),
            fingerprint=digest_of([[change.key, self._preview_cells(change)] for change in changes]),
            store=store,
        )

    def _without_false_address_columns(
        self, table: Table, found: dict[str, int], options: Options
    ) -> dict[str, int]:
        """Leave out a column that only shares an address field's name, such as one of pager numbers."""
        kept = dict(found)
        for column in self.kind.columns:
            if column.may_be_mistaken and column.name in found and column.name not in options.column_map:
                cells = {row.cells[found[column.name]] for row in table.rows} - {""}
                saved = {row[column.name] for row in self.kind.rows().values()}
                if cells and not cells & saved and not addresses.has_any(cells):
                    name = table.header[kept.pop(column.name)]
                    table.notes.append(
                        f"The column “{name}” was not loaded, because it has no message address. "
                        f"{addresses.HELP_TEXT}"
                    )
        return kept

    def _preview_cells(self, change: Change) -> list[str]:
        before = self.kind.cells(change.was or change.values or {})
        after = self.kind.cells(change.values or change.was or {})
        return [
            new if new == old else f"{new or '(empty)'} (was {old or 'empty'})"
            for old, new in zip(before, after, strict=True)
        ]

    def _clean(self, table: Table, found: dict[str, int]) -> list[tuple[int, Values]]:
        """Return each row's number and validated values, or raise an error that lists every bad row."""
        columns = [column for column in (*self.kind.columns, *self.kind.parts) if column.name in found]
        # In a yes/no column that contains only X marks and blanks, a blank means no.
        checkmark_columns = {
            column.name
            for column in columns
            if isinstance(column.field, YesNo)
            and {row.cells[found[column.name]].lower() for row in table.rows} == {"x", ""}
        }
        _note_lone_cells(table)
        rows = []
        for row in table.rows:
            values = {}
            for column in columns:
                try:
                    values[column.name] = column.field.clean(
                        row.cells[found[column.name]] or "no" * (column.name in checkmark_columns)
                    )
                except ValidationError as error:
                    place = f"{column.name} (column “{table.header[found[column.name]]}”)"
                    table.problems.append((row.number, f"{place}: {' '.join(error.messages)}"))
            try:
                if len(values) == len(columns):
                    rows.append((row.number, self.kind.combine(values)))
            except ValidationError as error:
                table.problems.append((row.number, " ".join(error.messages)))
        table.raise_if_invalid()
        return rows

    def _merge(self, rows: list[tuple[int, Values]], notes: list[str]) -> dict[str, Values]:
        """Merge rows that have the same key. If they disagree, the file still loads, and a note says so."""
        groups: dict[str, dict[int, Values]] = {}
        for number, values in rows:
            groups.setdefault(self.kind.key_of(values), {})[number] = values
        merged, repeats = {}, 0
        disagreements: list[str] = []
        for key, group in groups.items():
            first, *others = group.values()
            merged[key] = dict(first)
            before = len(disagreements)
            for column in self.kind.columns[self.kind.key_length :] if others else ():
                by_text = {
                    as_text(row.get(column.name)).casefold(): row.get(column.name) for row in group.values()
                }
                distinct = [value for text, value in by_text.items() if text]
                if distinct:
                    merged[key][column.name] = distinct[0]
                if len(distinct) > 1:
                    joined = JOINER.join(map(as_text, distinct))
                    joins = column.joins and len(joined) <= getattr(column.field, "max_length", 0)
                    merged[key][column.name] = joined if joins else distinct[0]
                    disagreements.append(
                        f"{as_text(first[self.kind.columns[0].name])} has more than one "
                        f"{column.label.lower()} "
                        f"(rows {', '.join(map(str, list(group)[:10]))}): {joined[:200]}. "
                        f"{'All are' if joins else 'The first is'} kept."
                    )
            repeats += len(others) if len(disagreements) == before else 0
        notes += disagreements[:MAX_CONFLICTS_SHOWN]
        if len(disagreements) > MAX_CONFLICTS_SHOWN:
            notes.append(f"Other conflicts like these: {len(disagreements) - MAX_CONFLICTS_SHOWN}.")
        if repeats:
            notes.append(f"Duplicate rows skipped: {repeats}.")
        return merged


def _verb(change: Change) -> str:
    return "Add" if change.was is None else "Change" if change.values else "Remove"


def _note_lone_cells(table: Table) -> None:
    """Warn about rows in which only the first cell is filled. They may be section headings or footnotes."""
    lone = [row for row in table.rows if not any(row.cells[1:])]
    if lone and len(lone) < len(table.rows) / 2:
        named = ", ".join(f"“{row.cells[0][:30]}” (row {row.number})" for row in lone[:5])
        table.notes.append(
            f"Rows with only the first cell filled in: {len(lone)}. They may be headings. Examples: {named}."
        )
