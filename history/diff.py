"""One report at two cuts: the rows that differ, and the events responsible."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, TypeAlias

from stackroom.domain.core.fields import Day
from stackroom.domain.core.shapes import fields_of, serials_in
from stackroom.domain.core.state import Table
from stackroom.domain.history.amendments import Amendment
from stackroom.domain.kinds import REGISTERS
from stackroom.history.row_differences import Difference, Side, Values, compare
from stackroom.projections.amended import sentence_of
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.watching import Reads
from stackroom.projections.event_values import shown
from stackroom.projections.listing import Column, Listing
from stackroom.projections.names import Namer
from stackroom.projections.reports.declaration import Options, Report, Row
from stackroom.projections.reports.running import run_report
from stackroom.store.log.chain import Generation
from stackroom.store.tables.views import View

Point: TypeAlias = tuple[Generation, Day]

SENTENCES_A_ROW = 3
_COLUMNS = tuple(Column(name, "text") for name in ("change", "row", "detail", "because"))


def diff(
    snapshot: Snapshot, report: Report[Any, Any], options: Options, start: Point, end: Point
) -> Listing:
    reads: Reads = {}
    old, old_rows = run_report(snapshot, report, options, *start, reads)
    new, new_rows = run_report(snapshot, report, options, *end, reads)
    columns = [column.name for column in new.columns]
    differences = compare(
        columns,
        Side(old.rows, [row.item for row in old_rows]),
        Side(new.rows, [row.item for row in new_rows]),
    )
    causes = _Causes(snapshot, report, reads if differences else {}, start, end)
    printed = [name for name in columns if name not in report.unprinted]
    return Listing(
        title=f"{new.title}: changes from {_cut_in_words(old)} to {_cut_in_words(new)}",
        columns=_COLUMNS,
        rows=[_row(each, printed, causes) for each in differences],
        extra={
            "report": report.name,
            "options": new.options,
            "from": {"as_of": old.as_of, "generation": old.generation},
            "to": {"as_of": new.as_of, "generation": new.generation},
            "events": [causes.events[position] for position in sorted(causes.events)],
        },
        library=new.library,
    )


def _cut_in_words(listing: Listing) -> str:
    return f"{listing.as_of} (generation {listing.generation})"


def _row(difference: Difference, columns: list[str], causes: "_Causes") -> dict[str, Any]:
    positions = causes.of(difference)
    latest = (causes.events[position] for position in positions[-SENTENCES_A_ROW:])
    because = [f"{event['date']} {event['sentence']}" for event in latest]
    if len(positions) > SENTENCES_A_ROW:
        because.insert(0, f"{len(positions):,} events, ending with:")
    return {
        "change": difference.change,
        "row": f"{columns[0]} {shown(difference.row[columns[0]])}",
        "detail": difference.in_words(columns[1:]),
        "because": " ".join(because) or None,
        "before": difference.before,
        "after": difference.after,
        "fields": list(difference.fields),
        "events": positions,
    }


class _Causes:
    """The events that lie in one cut and not the other, and changed something the report read."""

    def __init__(
        self, snapshot: Snapshot, report: Report[Any, Any], reads: Reads, *points: Point
    ) -> None:
        self._snapshot, self._points = snapshot, points
        self._states = [snapshot.tables.cut(known.position, day) for known, day in points]
        row_type: type[Row] = report.row
        self._registers = {
            field.name: register
            for field in fields_of(row_type)
            for register in REGISTERS.values()
            if field.shape.of == register.kind or field.name == register.field
        }
        self.events: dict[int, dict[str, Any]] = {}
        self._naming: defaultdict[int, set[int]] = defaultdict(set)
        self._amending: defaultdict[int, set[int]] = defaultdict(set)
        self._names = Namer(snapshot.tables)
        for table, keys in reads.items():
            for key in keys:
                for position in self._writers(table, key):
                    self._note(position)
                    if table.name in REGISTERS:
                        self._amending[key].add(position)

    def of(self, difference: Difference) -> list[int]:
        """The events that concern a row's first record, or that changed its other records."""
        sides = zip(self._states, (difference.before, difference.after), strict=True)
        found: set[int] = set()
        for state, row in sides:
            if serials := list(self._records(state, row or {})):
                found |= self._naming[serials[0]]
                if difference.change == "changed":
                    found.update(*(self._amending[serial] for serial in serials))
        return sorted(found)

    def _records(self, state: View, row: Values) -> Iterator[int]:
        for name, register in self._registers.items():
            code = row.get(name)
            if isinstance(code, str) and (serial := register.serial_of(state, code)):
                yield serial

    def _writers(self, table: Table[Any, Any], key: Any) -> Iterator[int]:
        before, after = self._states
        first, last = sorted(known.position for known, _ in self._points)
        if amendments := self._snapshot.tables.rewrites(table, key, first, last):
            if before.get(table, key) != after.get(table, key):
                yield from amendments
        elif before.written(table, key) == after.written(table, key):
            return
        for state, (other, other_day) in zip(self._states, reversed(self._points), strict=True):
            while position := state.written(table, key):
                if (
                    position <= other.position
                    and (state.changed(table, key) or Day.min) <= other_day
                ):
                    break
                yield position
                state = state.cut(position - 1, Day.max)

    def _note(self, position: int) -> None:
        if position in self.events:
            return
        event = self._snapshot.event(position)
        self.events[position] = {
            "position": position,
            "generation": self._snapshot.generation_of(position).number,
            "date": event.date.isoformat(),
            "type": event.name,
            "sentence": sentence_of(self._snapshot, event, self._names),
        }
        swaps = event.swaps if isinstance(event, Amendment) else ()
        versions = (at for swap in swaps for at in (swap.before, swap.after) if at)
        for each in (event, *map(self._snapshot.event, versions)):
            for serial in serials_in(type(each))(each):
                self._naming[serial].add(position)
