"""Finding the generations that have changed what a report says about its day."""

from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import Any

from stackroom.commands.arguments import parse_options
from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.fields import Day
from stackroom.domain.history.issued import ReportIssued
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.listing import Listing
from stackroom.projections.reports.index import report_named
from stackroom.projections.reports.running import run_report

MOST_FOUND = 20


def changed_by(snapshot: Snapshot, listing: Listing) -> list[int]:
    """The first generations after the listing's own whose corrections or late entries alter it.

    The search halves the range, so it passes over a change that a later generation took back.
    """
    assert listing.report and listing.as_of and listing.generation is not None
    report, day = report_named(listing.report), Day.fromisoformat(listing.as_of)
    options = parse_options(report, {k: v for k, v in listing.options.items() if v != []})

    @cache
    def rows(number: int) -> list[dict[str, Any]] | None:
        try:
            return run_report(snapshot, report, options, snapshot.generation(number), day)[0].rows
        except UsageError:  # The record that an option names is no longer there.
            return None

    def between(first: int, last: int) -> Iterator[int]:
        if first == last or rows(first) == rows(last):
            return
        if last > first + 1:
            middle = (first + last) // 2
            yield from between(first, middle)
            yield from between(middle, last)
        # A cumulative listing leaves out what has been issued, so that is no real change.
        elif not isinstance(snapshot.event(snapshot.generation(last).first), ReportIssued):
            yield last

    return list(islice(between(listing.generation, snapshot.head.number), MOST_FOUND))
