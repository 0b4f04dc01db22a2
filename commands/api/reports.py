"""Asking the library for reports."""

from typing import Any

from stackroom.commands import clock
from stackroom.commands.api.base import DateLike, Opened, optional_date
from stackroom.commands.errors import UsageError
from stackroom.commands.generation import Draft, write_generation
from stackroom.commands.listing import Listing
from stackroom.commands.reporting import parse_options, report_named, resolve_cut, run_report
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
            from stackroom.commands import issuing

            cut = resolve_cut(draft.snapshot, day, generation)
            listing, event = issuing.issue(draft.snapshot, report, parsed, *cut)
            draft.add(event)
            draft.commit(clock.label(operator, "report"))
            return listing

        return write_generation(self._workspace, record) if issue else self._workspace.read(look)

    def diff(
        self,
        name: str,
        /,
        *,
        from_date: DateLike | None = None,
        to_date: DateLike | None = None,
        from_generation: int | None = None,
        to_generation: int | None = None,
        **options: Any,
    ) -> Listing:
        """The rows of a report that differ between two cuts, and the events responsible.

        Each cut is given as to `report`; the second is by default the present.
        """
        from stackroom.commands import differences

        report = report_named(name)
        parsed = parse_options(report, options)
        first, last = optional_date(from_date, "from"), optional_date(to_date, "to")
        if first is None and from_generation is None:
            raise UsageError("say what to compare with: --from DATE, --from-generation N, or both")

        def compare(snapshot: Snapshot) -> Listing:
            start = resolve_cut(snapshot, first, from_generation)
            end = resolve_cut(snapshot, last, to_generation)
            return differences.diff(snapshot, report, parsed, start, end)

        return self._workspace.read(compare)

    def export_ledger(self, *, as_of: DateLike | None = None, generation: int | None = None) -> str:
        """The budget ledger at a cut, as Beancount text."""
        from stackroom.projections.beancount import beancount

        day = optional_date(as_of, "as_of")

        def write(snapshot: Snapshot) -> str:
            with snapshot.state(*resolve_cut(snapshot, day, generation)) as state:
                return "".join(beancount(state))

        return self._workspace.read(write)
