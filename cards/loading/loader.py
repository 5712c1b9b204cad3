"""The loader for files of cards."""

from collections.abc import Sequence
from dataclasses import replace

from cards.formats import ORIGINAL_CSV_COLUMNS
from cards.loading import columns, store
from cards.loading.calls import Call, gather
from cards.loading.rows import RowReader
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Actor
from dispatchfallback.core.journal import digest_of
from dispatchfallback.core.loading.columns import Heading, require
from dispatchfallback.core.loading.loaders import PREVIEW_ROWS, Loader, Options, Plan, Progress
from dispatchfallback.core.models import Agency
from dispatchfallback.core.tables import Table, column_key
from outages.queries import latest_first


class CardLoader(Loader):
    name, label = "cards", "Cards"
    about = "Calls from a CAD export, a spreadsheet or another site."
    options = ("date_order", "outage")

    @property
    def headings(self) -> Sequence[Heading]:
        return columns.HEADINGS

    def outage_choices(self) -> list[tuple[str, str]]:
        outages = [
            (str(outage.number), f"{outage}, {'open now (add to its cards)' if outage.is_open else 'past'}")
            for outage in latest_first().filter(is_drill=False)
        ]
        return [
            ("", "The live board, if it has no other cards"),
            *outages,
            ("new", "A separate, past outage"),
        ]

    def match(self, header: Sequence[str], options: Options) -> dict[str, int]:
        keys = set(map(column_key, header))
        if set(map(column_key, ORIGINAL_CSV_COLUMNS)) <= keys:
            export_columns = {name: name for name in columns.OWN_EXPORT_ONLY if column_key(name) in keys}
            options = replace(options, column_map=export_columns | options.column_map)
        return super().match(header, options)

    def calls(self, table: Table, found: dict[str, int], options: Options) -> list[Call]:
        require(table.header, self.headings, found)
        agency = Agency.current()
        reader = RowReader(table, found, zone=agency.zone, date_order=options.date_order or agency.date_order)
        return gather(reader.read(), table.notes, closing_field="closed" if "closed" in found else "cleared")

    def plan(self, table: Table, found: dict[str, int], options: Options) -> Plan:
        calls = self.calls(table, found, options)
        load = store.prepare(calls, options.outage)
        if load.differing:
            numbers = ", ".join(card.number for card in load.differing)
            table.notes.append(
                f"These cards were loaded earlier and differ from the file. They are not changed: {numbers}."
            )
        outages = ", ".join(map(str, sorted({card.outage_id for card in load.present})))
        present = (
            f" Cards skipped because they are already in outage {outages}: {len(load.present)}."
            if outages
            else ""
        )
        cards = f"{len(load.new)} card{'' if len(load.new) == 1 else 's'}"

        def run(actor: Actor, progress: Progress) -> str:
            store.store(load, actor, progress)
            return f"Loaded {cards}{f' into {load.outage}'.lower() if load.new else ''}.{present}"

        still_open = sum(not call.closed for call in load.new)
        return Plan(
            summary=f"{cards} to add ({still_open} still open).{present}",
            header=["Received", "Call type", "Location", "Units", "State"],
            sample=[_cells(call) for call in load.new[:PREVIEW_ROWS]],
            steps=len(load.new),
            fingerprint=digest_of([options.outage, *(call.digest for call in load.new)]),
            store=run,
        )


def _cells(call: Call) -> list[str]:
    units = ", ".join(unit for unit, _ in call.assignments)
    state = "Closed" if call.closed else "Open"
    return [
        clock.full_text(call.received.instant),
        call.fields["call_type"],
        call.fields["location"],
        units,
        state,
    ]
