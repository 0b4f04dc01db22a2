"""Asking the library for reports."""

from typing import Any

from msgspec.structs import replace

from stackroom.commands import clock
from stackroom.commands.api.base import DateLike, Opened, optional_date
from stackroom.commands.generation import Draft, write_generation
from stackroom.commands.listing import Listing
from stackroom.commands.reporting import parse_options, report_named, resolve_cut, run_report
from stackroom.domain.issued import ReportIssued
from stackroom.projections.snapshot import Snapshot


class Reports(Opened):
    def report(
        self,
        name: str,
        /,
        *,
        as_of: DateLike | None = None,
        generation: int | None = None,
        issue: bool = False,
        operator: str | None = None,
        **options: Any,
    ) -> Listing:
        """A report of what was true on `as_of`, as known after `generation`.

        Looking changes nothing; `issue` records it as printed, in a generation of its own.
        """
        report = report_named(name)
        parsed, day = parse_options(report, options), optional_date(as_of, "as_of")

        def look(snapshot: Snapshot) -> Listing:
            return run_report(snapshot, report, parsed, *resolve_cut(snapshot, day, generation))[0]

        def record(draft: Draft) -> Listing:
            known, dated = resolve_cut(draft.snapshot, day, generation)
            listing, rows = run_report(draft.snapshot, report, parsed, known, dated)
            items = tuple(dict.fromkeys(row.item for row in rows if row.item))
            draft.add(ReportIssued(report.name, dated, known.number, items, date=clock.today()))
            return replace(listing, issued=draft.commit(clock.label(operator, "report")))

        return write_generation(self._workspace, record) if issue else self._workspace.read(look)
