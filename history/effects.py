"""How an undo or a correction would change the reports that a librarian looks at first."""

from collections.abc import Iterator
from typing import Any

from msgspec.structs import replace

from stackroom.commands.generation import Draft
from stackroom.commands.outcome import Effect
from stackroom.domain.circulation import calendar, fines, records, rules
from stackroom.domain.core.state import Table
from stackroom.domain.journals import issues, patterns, shelf
from stackroom.domain.journals.records import BACK_VOLUMES, JOURNALS
from stackroom.domain.orders import ledger
from stackroom.domain.orders.charge_records import VOUCHERS
from stackroom.history.row_differences import Side, compare
from stackroom.projections.event_values import shown
from stackroom.projections.reports.index import report_named
from stackroom.projections.reports.running import run_report
from stackroom.store.log import clock
from stackroom.store.tables.revision import Revision

# A report is run only if one of these tables has changed.
_WATCHED: dict[str, tuple[Table[Any, Any], ...]] = {
    "loans": (records.LOANS,),
    "fines": (fines.POSTINGS, records.LOANS, calendar.CALENDAR_ENTRIES, rules.NUMBERED_RULES),
    "budget": (ledger.POSTINGS, ledger.OPEN_YEAR),
    "vouchers": (VOUCHERS.records,),
    "holdings": (
        issues.STEPS,
        patterns.PATTERNS,
        shelf.SHELF_CHANGES,
        BACK_VOLUMES,
        JOURNALS.records,
    ),
}


def effects(draft: Draft, revision: Revision) -> Iterator[Effect]:
    """Compare today's reports before and after an amendment that is already in the draft."""
    snapshot = draft.snapshot
    sides = snapshot.head, replace(snapshot.head, position=draft.position)
    for name, tables in _WATCHED.items():
        if any(table in revision.tails for table in tables):
            report = report_named(name)
            before, after = (
                run_report(snapshot, report, report.options(), known, clock.today())[0]
                for known in sides
            )
            columns = [column.name for column in after.columns]
            printed = [each for each in columns[1:] if each not in report.unprinted]
            for each in compare(columns, Side(before.rows), Side(after.rows)):
                row = f"{columns[0]} {shown(each.row[columns[0]])}"
                yield Effect(name, each.change, row, each.in_words(printed))
