"""Checking a report that was saved or printed against the log."""

from collections.abc import Mapping
from typing import Any, Literal

import msgspec

from stackroom.commands.arguments import parse_options
from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.fields import Day
from stackroom.domain.history.issued import ReportIssued
from stackroom.history import issuing
from stackroom.history.changed_since import changed_by
from stackroom.history.erased_cells import Rows, mismatch, with_erased_marked
from stackroom.history.erasures import Erasure, any_erasure, erasure_since
from stackroom.history.issued_digests import has_rows, has_the_rest
from stackroom.history.issued_options import has_options
from stackroom.history.proof_keys import has_file, has_text, json_text, proof_key
from stackroom.history.row_differences import Difference, Side, compare
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.workspace import Workspace
from stackroom.projections.listing import Listing
from stackroom.projections.reports.index import report_named
from stackroom.projections.reports.running import resolve_cut, run_report

RECENT = 100  # Generations.
NO_PROOF_KEY = ". This file has no proof key, unlike those that were saved at its issue"
_NOT_THE_DIGEST = "its rows do not have the digest that was recorded"


class SavedReport(msgspec.Struct, frozen=True):
    """A report's JSON, as far as it is checked."""

    report: str
    as_of: Day
    generation: int
    rows: list[dict[str, Any]]
    options: dict[str, Any] = {}
    reference: str | None = None
    proof_key: str | None = None


class ReportCheck(msgspec.Struct, kw_only=True):
    """In each difference, `before` is what the log gives and `after` what the file has."""

    ok: bool
    status: issuing.Status | Literal["not-compared", "text-only"]
    message: str
    reference: str | None = None
    compared: bool = False  # Whether a file's content was checked, and not just its reference.
    differences: list[Difference] = []
    # If it matches: the later generations that make the same report come out otherwise now.
    changed_by: list[int] = []


def check_against_log(workspace: Workspace, saved: str | Mapping[str, Any]) -> ReportCheck:
    """Check a reference, or a report's JSON, against tables that are made afresh from the log."""
    subject = saved if isinstance(saved, str) else read_saved(saved)

    def check(snapshot: Snapshot) -> ReportCheck:
        with snapshot.replayed(snapshot.head) as fresh:
            replayed = Snapshot(fresh, snapshot.log, snapshot.keys)
            if isinstance(subject, str):
                result, listing = check_reference(replayed, subject)
            else:
                result, listing = check_saved(replayed, subject)
            if result.ok and listing:
                result.changed_by = changed_by(replayed, listing)
            return result

    return workspace.read(check)


def reprint(workspace: Workspace, reference: str) -> Listing:
    check, listing = workspace.read(lambda snapshot: check_reference(snapshot, reference))
    if not check.ok or listing is None:
        raise UsageError(
            f"the report cannot be printed again: {check.message}. "
            f"{wording.verb('audit --type IssueReport')} lists those issued, "
            f"and {wording.verb('report')} gives any of them as it now comes out"
        )
    return listing


def reference_of_file(snapshot: Snapshot, file: bytes) -> str | None:
    """A short cut for a report that has just been issued, which spares a replay of the log."""
    latest = range(snapshot.head.number, max(snapshot.head.number - RECENT, 0), -1)
    for number in latest:
        event = snapshot.event(snapshot.generation(number).first)
        if isinstance(event, ReportIssued) and has_file(event, proof_key(snapshot, event), file):
            return event.reference
    return None


def pass_by_digest(check: ReportCheck) -> None:
    """The file is as it was issued, even if the report cannot be made again as it was."""
    if not check.ok:
        why = (
            "which this release lays out or sorts differently"
            if check.status == "layout-changed"
            else "which the log no longer gives in full, since readers have been erased"
        )
        check.message = (
            f"the file has the digest that was recorded for {check.reference}, a report {why}"
        )
    check.ok, check.status, check.compared = True, "matches", True


def check_reference(snapshot: Snapshot, reference: str) -> tuple[ReportCheck, Listing | None]:
    """Whether this library issued such a report, and the report as the log now gives it."""
    issued = issuing.issued_as(snapshot, reference)
    if issued is None:
        message = f"this library has issued no report with the reference {reference}"
        return ReportCheck(ok=False, status="differs", message=message, reference=reference), None
    status, listing = issuing.again(snapshot, issued)
    check = ReportCheck(
        ok=status == "matches",
        status=status,
        message=issuing.explained(snapshot, issued, status),
        reference=issued.reference,
    )
    return check, listing


def read_saved(saved: Mapping[str, Any]) -> SavedReport:
    try:
        return msgspec.convert(saved, SavedReport)
    except (msgspec.ValidationError, UnicodeError) as error:
        raise UsageError(f"this is not a report as `--format json` writes it: {error}") from None


def check_saved(snapshot: Snapshot, saved: SavedReport) -> tuple[ReportCheck, Listing | None]:
    """The listing is the report as the log gives it, if that is what was issued."""
    if not saved.reference:
        return _check_unissued(snapshot, saved)
    check, listing = check_reference(snapshot, saved.reference)
    issued = issuing.issued_as(snapshot, saved.reference)
    if issued is None or check.status in ("matches", "differs"):
        if listing:
            _compare(check, listing, saved)
        return check, listing
    erasure = erasure_since(snapshot, issued)
    if erasure is None or (check.status == "layout-changed" and not erasure.has_lost_keys):
        _check_by_digest(snapshot, issued, saved, check)
    elif has_text(issued, saved.proof_key, "json", json_text(saved)):
        pass_by_digest(check)
    else:
        _check_what_is_left(snapshot, issued, erasure, listing, saved, check)
        _judge_by_proof_key(issued, saved, check)
    return check, None


def _check_unissued(snapshot: Snapshot, saved: SavedReport) -> tuple[ReportCheck, Listing | None]:
    check, listing = _run_as_headed(snapshot, saved)
    if listing:
        _compare(check, listing, saved)
    if listing and check.differences:
        erasure = any_erasure(snapshot, report_named(saved.report), saved.options)
        check.status = "person-forgotten"
        check.message = {
            "cells": "the file agrees with the log, except in cells about readers who are erased",
            "counts": "the file agrees with the log, except in counts that unlinking can change",
        }.get(
            erasure.reach, "the file cannot be checked: loans have been unlinked from their readers"
        )
        if erasure.leaves_the_rest:
            _compare_the_rest(check, erasure, listing, saved)
    return check, listing


def _check_by_digest(
    snapshot: Snapshot, issued: ReportIssued, saved: SavedReport, check: ReportCheck
) -> None:
    pass_by_digest(check)
    heading = (saved.report, saved.as_of, saved.generation)
    has_more = any(len(row) > len(issued.columns) for row in saved.rows)
    if has_more or not has_rows(snapshot, issued, saved.rows):
        fail(check, _NOT_THE_DIGEST)
    elif heading != (issued.report, issued.as_of, issued.generation):
        fail(check, "its name, date or generation has been changed")
    elif not has_options(snapshot, issued, saved.options):
        fail(check, "its options have been changed")


def _check_what_is_left(
    snapshot: Snapshot,
    issued: ReportIssued,
    erasure: Erasure,
    listing: Listing | None,
    saved: SavedReport,
    check: ReportCheck,
) -> None:
    """All that the log can say of a file without its proof key."""
    if check.status == "layout-changed":
        check.status = "person-forgotten"
        check.message = f"{issued.reference} is laid out differently now, and names erased readers"
        if erasure.leaves_the_rest and not has_the_rest(snapshot, issued, saved.rows):
            accuse(check, _NOT_THE_DIGEST)
    elif listing and erasure.leaves_the_rest:
        _compare_the_rest(check, erasure, listing, saved)
    elif listing:
        _compare(check, listing, saved)
        if len(saved.rows) != issued.rows:
            accuse(check, f"its rows number {len(saved.rows):,}, and {issued.rows:,} were issued")
        elif saved.rows == listing.rows:
            check.message += ". The file is what the log now gives"


def _judge_by_proof_key(issued: ReportIssued, saved: SavedReport, check: ReportCheck) -> None:
    """For a file that lacks the recorded digest, if the log has not shown what is wrong with it."""
    if check.status == "differs" or not issued.texts:
        return
    if saved.proof_key:
        check.compared, check.differences = True, []  # Those of the erasure would mislead.
        accuse(check, "it does not have the digest that was recorded")
    else:
        check.message += NO_PROOF_KEY


def _compare(check: ReportCheck, listing: Listing, saved: SavedReport) -> None:
    columns = [column.name for column in listing.columns]
    check.compared = True
    check.differences = compare(columns, Side(listing.rows), Side(saved.rows))
    if fault := _fault(saved, listing, check.differences, is_reordered=saved.rows != listing.rows):
        fail(check, fault)


def _compare_the_rest(
    check: ReportCheck, erasure: Erasure, listing: Listing, saved: SavedReport
) -> None:
    def cells(rows: Rows) -> list[list[Any]]:
        return [[*(row[name] for name in sorted(row)), sorted(row)] for row in rows]

    ours: Rows = with_erased_marked(listing.rows, unlinked=erasure.is_unlinking)
    theirs: Rows = saved.rows
    if erasure.reach == "counts":
        ours, theirs = map(report_named(str(listing.report)).without_recounted, (ours, theirs))
    found = mismatch(cells(ours), cells(theirs))
    check.compared = True
    check.differences = compare(
        [column.name for column in listing.columns],
        Side([ours[at] for at in found.in_log]),
        Side([theirs[at] for at in found.in_file]),
    )
    if fault := _fault(saved, listing, check.differences, is_reordered=found.is_reordered):
        accuse(check, fault)


def fail(check: ReportCheck, fault: str) -> None:
    """A file counts as altered only if the issued report could be reproduced for comparison."""
    if check.ok:
        accuse(check, fault)


def accuse(check: ReportCheck, fault: str) -> None:
    check.ok, check.status = False, "differs"
    check.message = f"the file is not {check.reference or 'what the log gives'}: {fault}"


def _run_as_headed(snapshot: Snapshot, saved: SavedReport) -> tuple[ReportCheck, Listing | None]:
    report = report_named(saved.report)
    options = parse_options(report, {k: v for k, v in saved.options.items() if v != []})
    if not 0 <= saved.generation <= snapshot.head.number:
        message = f"the file is of generation {saved.generation}, which this library does not have"
        return ReportCheck(ok=False, status="differs", message=message), None
    cut = resolve_cut(snapshot, saved.as_of, saved.generation)
    message = f"the file is {report.name} as of {saved.as_of}, exactly as the log gives it"
    listing = run_report(snapshot, report, options, *cut)[0]
    return ReportCheck(ok=True, status="matches", message=message), listing


def _fault(
    saved: SavedReport, listing: Listing, differences: list[Difference], *, is_reordered: bool
) -> str | None:
    if differences:
        return "these rows differ"
    if is_reordered:
        return "its rows are in another order"
    if not saved.reference:
        return None
    heading = (saved.report, saved.as_of.isoformat(), saved.generation)
    if heading != (listing.report, listing.as_of, listing.generation):
        return "its name, date or generation has been changed"
    if any(listing.options.get(name) != value for name, value in saved.options.items()):
        return "its options have been changed"
    return None
