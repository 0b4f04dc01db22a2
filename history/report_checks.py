"""Checking a report that was saved or printed against the log."""

from collections.abc import Mapping
from typing import Any, Literal

import msgspec
from msgspec.structs import replace

from stackroom.commands.arguments import parse_options
from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.fields import Day
from stackroom.domain.history.issued import ReportIssued
from stackroom.history import issuing
from stackroom.history.changed_since import changed_by
from stackroom.history.erased_cells import mismatch, with_erased_marked
from stackroom.history.row_differences import Difference, Side, compare
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.workspace import Workspace
from stackroom.projections.listing import Listing
from stackroom.projections.reports.index import report_named
from stackroom.projections.reports.running import resolve_cut, run_report

RECENT = 100  # Generations.


class SavedReport(msgspec.Struct, frozen=True):
    """A report's JSON, as far as it is checked."""

    report: str
    as_of: Day
    generation: int
    rows: list[dict[str, Any]]
    options: dict[str, Any] = {}
    reference: str | None = None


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


def is_file_as_issued(snapshot: Snapshot, reference: str, file: bytes) -> bool:
    issued = issuing.issued_as(snapshot, reference)
    return issued is not None and issuing.has_file(snapshot, issued, file)


def reference_of_file(snapshot: Snapshot, file: bytes) -> str | None:
    """A short cut for a report that has just been issued, which spares a replay of the log."""
    latest = range(snapshot.head.number, max(snapshot.head.number - RECENT, 0), -1)
    for number in latest:
        event = snapshot.event(snapshot.generation(number).first)
        if isinstance(event, ReportIssued) and issuing.has_file(snapshot, event, file):
            return event.reference
    return None


def pass_by_digest(check: ReportCheck) -> None:
    """For a report that cannot be made again as it was."""
    why = (
        "which this release lays out or sorts differently"
        if check.status == "layout-changed"
        else "whose counts by category an unlinking has since changed"
    )
    check.ok, check.status, check.compared = True, "matches", True
    check.message = (
        f"the file has the digest that was recorded for {check.reference}, a report {why}"
    )


def has_only_its_digests(snapshot: Snapshot, check: ReportCheck) -> bool:
    """Whether the log now gives other rows, for a reason that leaves the digests usable."""
    issued = issuing.issued_as(snapshot, check.reference or "")
    if issued and check.status == "person-forgotten":
        return issuing.is_recounted(snapshot, issued)
    return check.status == "layout-changed"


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
    if saved.reference:
        check, listing = check_reference(snapshot, saved.reference)
    else:
        check, listing = _run_as_headed(snapshot, saved)
    issued = issuing.issued_as(snapshot, saved.reference or "")
    if issued and has_only_its_digests(snapshot, check):
        _check_by_digest(snapshot, issued, saved, check)
        return check, None
    if listing is None:
        return check, None
    columns = [column.name for column in listing.columns]
    check.compared = True
    check.differences = compare(columns, Side(listing.rows), Side(saved.rows))
    if not saved.reference and check.differences:
        _excuse_erasures(snapshot, saved, listing, check)
    elif marked := erased_marked(snapshot, check, listing):
        _compare_the_rest(check, marked, saved)
    elif issued and check.status == "person-forgotten" and len(saved.rows) != issued.rows:
        accuse(check, f"its rows number {len(saved.rows):,}, and {issued.rows:,} were issued")
    elif fault := _fault(
        saved, listing, check.differences, is_reordered=saved.rows != listing.rows
    ):
        fail(check, fault)
    elif check.status == "person-forgotten":
        check.message += ". The file is what the log now gives"
    return check, listing


def erased_marked(snapshot: Snapshot, check: ReportCheck, listing: Listing) -> Listing | None:
    """An issued report with its erased cells marked, if all its other cells have been proved."""
    issued = issuing.issued_as(snapshot, check.reference or "")
    if check.status != "person-forgotten" or issued is None:
        return None
    if not issuing.can_prove_the_rest(snapshot, issued) or issuing.is_recounted(snapshot, issued):
        return None
    unlinked = issuing.is_unlinked_since(snapshot, issued)
    rows = with_erased_marked(listing.rows, issued.personal_columns, unlinked=unlinked)
    return replace(listing, rows=rows)


def _excuse_erasures(
    snapshot: Snapshot, saved: SavedReport, listing: Listing, check: ReportCheck
) -> None:
    """For a report that was not issued, and so has no record of which columns are personal."""
    report = report_named(saved.report)
    changes = report.unlinking_changes if snapshot.codec.unlinking else None
    columns = [column.name for column in listing.columns]
    rows = with_erased_marked(listing.rows, columns, unlinked=bool(changes))
    check.ok, check.status = False, "person-forgotten"
    if changes == "counts":
        check.message = "the file agrees with the log, except in counts that unlinking can change"
        ours, theirs = (list(map(dict, report.without_recounted(x.rows))) for x in (listing, saved))
        _compare_the_rest(check, replace(listing, rows=ours), replace(saved, rows=theirs))
        return
    is_about_readers = {"person", "people"} & _given(saved.options).keys()
    if changes in ("rows", "anything") or (changes and is_about_readers):
        check.message = "the file cannot be checked: loans have been unlinked from their readers"
        return
    check.message = "the file agrees with the log, except in cells about readers who are erased"
    _compare_the_rest(check, replace(listing, rows=rows), saved)


def _compare_the_rest(check: ReportCheck, marked: Listing, saved: SavedReport) -> None:
    def cells(rows: list[dict[str, Any]]) -> list[list[Any]]:
        return [[*(row[name] for name in sorted(row)), sorted(row)] for row in rows]

    found = mismatch(cells(marked.rows), cells(saved.rows))
    check.differences = compare(
        [column.name for column in marked.columns],
        Side([marked.rows[at] for at in found.in_log]),
        Side([saved.rows[at] for at in found.in_file]),
    )
    if fault := _fault(saved, marked, check.differences, is_reordered=found.is_reordered):
        accuse(check, fault)


def _check_by_digest(
    snapshot: Snapshot, issued: ReportIssued, saved: SavedReport, check: ReportCheck
) -> None:
    if issuing.has_forgotten(snapshot, issued):
        check.status = "person-forgotten"
        check.message = f"{issued.reference} is laid out differently now, and names erased readers"
        is_provable = issuing.can_prove_the_rest(snapshot, issued)
        if is_provable and not issuing.has_the_rest(snapshot, issued, saved.rows):
            accuse(check, "its rows do not have the digest that was recorded")
        return
    pass_by_digest(check)
    heading = (saved.report, saved.as_of, saved.generation)
    has_more = any(len(row) > len(issued.columns) for row in saved.rows)
    if has_more or not issuing.has_rows(snapshot, issued, saved.rows):
        fail(check, "its rows do not have the digest that was recorded")
    elif heading != (issued.report, issued.as_of, issued.generation):
        fail(check, "its name, date or generation has been changed")
    elif not issuing.has_options(snapshot, issued, saved.options):
        fail(check, "its options have been changed")


def fail(check: ReportCheck, fault: str) -> None:
    """A file counts as altered only if the issued report could be reproduced for comparison."""
    if check.ok:
        accuse(check, fault)


def accuse(check: ReportCheck, fault: str) -> None:
    check.ok, check.status = False, "differs"
    check.message = f"the file is not {check.reference or 'what the log gives'}: {fault}"


def _given(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value not in (None, [])}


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
