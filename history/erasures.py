"""What forgetting and unlinking may have changed in a report, and so what the log still proves."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from stackroom.domain.history.issued import ReportIssued
from stackroom.history.erased_cells import Rows, count_erased, is_erased
from stackroom.history.issued_digests import has_keys
from stackroom.history.issued_options import given, naming_people
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.reports.declaration import Reach, Report
from stackroom.projections.reports.index import ALL_REPORTS


class Erasure(NamedTuple):
    reach: Reach  # Forgetting someone reaches only cells.
    is_unlinking: bool
    has_lost_keys: bool = True  # Those of the digest of all the rows.

    @property
    def leaves_the_rest(self) -> bool:
        """Whether the rows can still be compared, apart from what is known to be erased."""
        return self.reach in ("cells", "counts")

    def has_spared(self, issued: ReportIssued, rows: Rows) -> bool:
        """Whether it took the keys of the report's digest, but nothing from its rows."""
        if not self.has_lost_keys or self.reach not in ("cells", "rows"):
            return False
        # A row that says "unlinked" can take in more, and look no different.
        if self.reach == "rows" and any(is_erased(cell) for row in rows for cell in row.values()):
            return False
        counts = count_erased(rows, issued.personal_columns)
        return (len(rows), counts) == (issued.rows, issued.erased_cells)


def erasure_since(snapshot: Snapshot, issued: ReportIssued) -> Erasure | None:
    """None if nothing that the report drew on can have been erased since it was issued."""
    last, report = snapshot.codec.unlinking, ALL_REPORTS.get(issued.report)
    unlinked: Reach | None = None
    if last and last.position > snapshot.generation(issued.issued_in).position:
        is_chosen = bool(issued.people)
        unlinked = report.reach_of_unlinking(of_chosen_readers=is_chosen) if report else "anything"
    has_lost_keys = not has_keys(snapshot, issued.keyed_with)
    if not (unlinked or has_lost_keys):
        return None
    erasure = Erasure(unlinked or "cells", bool(unlinked), has_lost_keys)
    has_digest = issued.impersonal_digest and has_keys(snapshot, issued.impersonal_keyed_with)
    is_unprovable = erasure.leaves_the_rest and not has_digest
    return erasure._replace(reach="anything") if is_unprovable else erasure


def any_erasure(
    snapshot: Snapshot, report: Report[Any, Any], options: Mapping[str, Any]
) -> Erasure:
    """For a report that was not issued, and so may be older than every erasure."""
    if snapshot.codec.unlinking is None:
        return Erasure("cells", is_unlinking=False)
    is_chosen = not naming_people(report.options).isdisjoint(given(options))
    unlinked = report.reach_of_unlinking(of_chosen_readers=is_chosen)
    return Erasure(unlinked or "cells", bool(unlinked))
