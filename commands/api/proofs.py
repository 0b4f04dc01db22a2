"""Proving the library, and the reports that came from it."""

from collections.abc import Mapping
from typing import Any

from stackroom.commands import saved_reports
from stackroom.commands.api.base import Opened
from stackroom.commands.errors import UsageError
from stackroom.commands.listing import Listing
from stackroom.commands.saved_reports import ReportCheck
from stackroom.commands.verification import Verification, verify
from stackroom.projections.snapshot import Snapshot


class Proofs(Opened):
    def verify(self, *, head: str | None = None) -> Verification:
        """Check the hash chain, replay the log, and compare the projections and issued reports.

        `head` is a generation's hash that was noted elsewhere, and that the chain must still hold.
        """
        return verify(self._workspace, head)

    def verify_report(self, saved: str | Mapping[str, Any]) -> ReportCheck:
        """Check an issued report's reference, or any report's JSON, against the log alone."""
        subject = saved if isinstance(saved, str) else saved_reports.read_saved(saved)

        def check(snapshot: Snapshot) -> ReportCheck:
            with snapshot.replayed(snapshot.head) as fresh:
                replayed = Snapshot(fresh, snapshot.log, snapshot.keys)
                if isinstance(subject, str):
                    return saved_reports.check_reference(replayed, subject)[0]
                return saved_reports.check_saved(replayed, subject)

        return self._workspace.read(check)

    def reprint(self, reference: str) -> Listing:
        """An issued report, exactly as it was issued."""
        check, listing = self._workspace.read(
            lambda snapshot: saved_reports.check_reference(snapshot, reference)
        )
        if not check.ok or listing is None:
            raise UsageError(
                f"{check.message}. `stackroom audit --type IssueReport` lists those issued, "
                "and `stackroom report` gives any of them as it now comes out"
            )
        return listing
