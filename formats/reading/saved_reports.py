"""Checking a report that was saved in any format.

A page or a workbook can hide or restyle its text, so a file passes only by its bytes: those that
were recorded at its issue, or those of a fresh printing. Its text only serves to say what differs.
"""

import csv
import hashlib
import os
import re
from functools import partial
from pathlib import Path
from typing import NamedTuple

import msgspec
from msgspec.structs import replace

from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError
from stackroom.domain.history.issued import ISSUED, ReportIssued
from stackroom.formats.reading.input_file import File
from stackroom.formats.reading.saved_text import (
    LINES_OF,
    ROWS_OF,
    as_compared,
    as_first_saved,
    as_text,
    format_of,
    text_of,
)
from stackroom.formats.writing.renderers import render
from stackroom.formats.writing.setup import EXACT, PAPERS, Setup
from stackroom.history.erased_cells import mismatch, with_erased_marked
from stackroom.history.erasures import Erasure, erasure_since
from stackroom.history.evidence import STATEMENT, statement_beside
from stackroom.history.issuing import REFERENCE, again, issued_as
from stackroom.history.outside_checks import trusted_keys
from stackroom.history.proof_keys import has_file, has_text, proof_key, proof_key_in
from stackroom.history.report_checks import (
    NO_PROOF_KEY,
    ReportCheck,
    accuse,
    check_against_log,
    fail,
    pass_by_digest,
    reference_of_file,
)
from stackroom.history.row_differences import Difference, unmatched
from stackroom.history.statements import of_report
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.workspace import Workspace
from stackroom.projections.listing import Listing
from stackroom.projections.reports.index import report_named

# Also a mistyped one, which is then reported as not issued here.
_LIKE_A_REFERENCE = re.compile(r"R[0-9]+-[0-9A-Z-]*", re.IGNORECASE)


class _SavedFile(NamedTuple):
    form: str
    data: bytes
    lines: list[str]
    proof_key: str | None


def check(workspace: Workspace, saved: File) -> ReportCheck:
    """Check a file, or a reference that is given in place of a file's name."""
    if isinstance(saved, tuple):
        return _check_content(workspace, *saved)
    given = os.fspath(saved)
    if _LIKE_A_REFERENCE.fullmatch(given.strip()) and not os.path.exists(given):
        return check_against_log(workspace, given)
    try:
        data = Path(given).read_bytes()
    except OSError as error:
        raise UsageError(f"cannot read {given}: {error.strerror}") from error
    result = _check_content(workspace, given, data)
    is_undecided = result.status in ("person-forgotten", "not-compared")
    if is_undecided and workspace.read(partial(_follows_an_erasure, result)):
        _judge_by_statement(workspace, result, Path(given), data)
    return result


def _follows_an_erasure(result: ReportCheck, snapshot: Snapshot) -> bool:
    issued = issued_as(snapshot, result.reference or "")
    return bool(issued and erasure_since(snapshot, issued))


def _judge_by_statement(workspace: Workspace, result: ReportCheck, path: Path, data: bytes) -> None:
    """The statement that was saved beside a file settles what the log no longer can."""
    statement = statement_beside(path, trusted_keys(workspace.folder.path, None))
    if statement is None or statement.subject != of_report(result.reference or ""):
        return
    result.compared, result.differences, name = True, [], f"{path.name}{STATEMENT}"
    if statement.digest in (hashlib.sha256(each).hexdigest() for each in as_first_saved(data)):
        result.ok, result.status = True, "matches"
        result.message = f"the file is {result.reference}, exactly as it was signed in {name}"
    else:
        accuse(result, f"it has been changed or saved again since it was signed in {name}")


def proved_reference(workspace: Workspace, name: str, data: bytes) -> str:
    """The reference of the issued report in a file. Raises `UsageError` if there is none."""
    if reference := workspace.read(partial(reference_of_file, file=as_compared(data))):
        return reference
    result = _check_content(workspace, name, data)
    if not result.ok or not result.reference:
        why = "it was not issued" if result.ok else result.message
        raise UsageError(f"{name} cannot be vouched for: {why}")
    return result.reference


def _check_content(workspace: Workspace, given: str, data: bytes) -> ReportCheck:
    saved_as = format_of(data, Path(given).suffix.lower())
    try:
        if saved_as == "json":
            return check_against_log(workspace, msgspec.json.decode(text_of(data), type=dict))
        lines = LINES_OF[saved_as](data)
    except (ValueError, RecursionError, AssertionError, csv.Error) as error:
        raise UsageError(f"{given} cannot be read as {saved_as}: {error}") from error
    result = check_against_log(workspace, _reference_in(workspace, lines, given))
    key = proof_key_in("\n".join(lines) if saved_as == "xlsx" else text_of(data))
    if result.status != "differs":
        file = _SavedFile(saved_as, data, lines, key)
        workspace.read(lambda snapshot: _check_file(snapshot, result, file))
    return result


def _check_file(snapshot: Snapshot, result: ReportCheck, file: _SavedFile) -> None:
    """`result` is the check of its reference."""
    issued = issued_as(snapshot, result.reference or "")
    assert issued
    erasure = erasure_since(snapshot, issued)
    # After an erasure only the file's own key will do, or this would confirm a guess.
    key = file.proof_key if erasure else proof_key(snapshot, issued)
    if has_file(issued, key, as_compared(file.data)):
        pass_by_digest(result)
        return
    listing = again(snapshot, issued)[1]
    listing = listing and replace(listing, proof_key=key)
    if listing and result.ok:
        (_compare_pdf if file.form == "pdf" else _compare)(result, listing, file)
    elif erasure and result.status == "person-forgotten":
        if listing:
            _compare_the_rest(result, erasure, listing, file)
        _judge_by_proof_key(result, issued, file)


def _compare_the_rest(
    result: ReportCheck, erasure: Erasure, listing: Listing, file: _SavedFile
) -> None:
    """Letters and grouped lists are laid out around the names, so only their cells will do."""
    is_plain = file.form == "csv" or not (file.form == "pdf" or listing.document or listing.group)
    if not (erasure.leaves_the_rest and is_plain):
        return
    result.compared = True
    marked = replace(listing, rows=with_erased_marked(listing.rows, unlinked=erasure.is_unlinking))
    issued, saved = (ROWS_OF[file.form](each) for each in (render(marked, file.form), file.data))
    if erasure.reach == "counts":
        issued, saved = (_without_recounted(listing, rows) for rows in (issued, saved))
    found = mismatch(issued, saved)
    result.differences = [
        *(Difference("removed", {"line": " | ".join(issued[at])}, None) for at in found.in_log),
        *(Difference("added", None, {"line": " | ".join(saved[at])}) for at in found.in_file),
    ]
    if result.differences or found.is_reordered:
        accuse(
            result, "these rows differ" if result.differences else "its rows are in another order"
        )


def _without_recounted(listing: Listing, rows: list[list[str]]) -> list[list[str]]:
    """The rows of a CSV, apart from the group whose counts an unlinking can change."""
    report = report_named(str(listing.report))
    at = [column.name for column in listing.columns].index(str(report.group))
    return [row for row in rows if row[at : at + 1] != [report.recounted]]


def _judge_by_proof_key(result: ReportCheck, issued: ReportIssued, file: _SavedFile) -> None:
    """For a file that lacks the recorded bytes, if the log has not shown what is wrong with it."""
    if result.status == "differs" or not issued.texts:
        return
    if file.form == "csv":
        result.message += ". A CSV has no proof key; its signed statement would prove all of it"
    elif not file.proof_key:
        result.message += NO_PROOF_KEY
    elif has_text(issued, file.proof_key, file.form, as_text(file.lines)):
        _has_only_the_text(result, "check the file that was first saved")
    elif file.form in issued.texts:
        result.compared = True
        accuse(result, "its text does not have the digest that was recorded")
    elif not result.compared:
        result.status = "not-compared"
        result.message = (
            f"this file is not byte for byte one that was recorded when {issued.reference} was "
            "issued, and an erasure keeps it from being printed again. It has been altered, saved "
            "again or reprinted"
        )


def _reference_in(workspace: Workspace, lines: list[str], name: str) -> str:
    """A title or a comment may look like a reference, so one that was issued here comes first."""
    found = dict.fromkeys(match[0] for line in lines for match in REFERENCE.finditer(line))
    if not found:
        raise UsageError(
            f"{name} has no reference. Only a report saved as JSON, or with "
            f"{wording.option('issue')}, can be checked; "
            "if a reference is printed on it, give that instead of the file"
        )
    issued = workspace.read(lambda each: {one.reference for _, one in each.tables.scan(ISSUED)})
    return max(found, key=issued.__contains__)


def _compare(result: ReportCheck, listing: Listing, file: _SavedFile) -> None:
    result.compared = True
    fresh = render(listing, file.form)
    if as_compared(fresh) == as_compared(file.data):
        return
    issued, saved = LINES_OF[file.form](fresh), file.lines
    result.differences = [
        *(Difference("removed", {"line": issued[at]}, None) for at in unmatched(issued, saved)),
        *(Difference("added", None, {"line": saved[at]}) for at in unmatched(saved, issued)),
    ]
    if issued != saved:
        fail(result, "these rows differ" if result.differences else "its rows are in another order")
    else:
        _has_only_the_text(result, f"use {wording.verb(f'reprint {result.reference}')}")


def _has_only_the_text(result: ReportCheck, advice: str) -> None:
    result.ok, result.status, result.compared = False, "text-only", True
    result.message = (
        f"the file has the text of {result.reference} but not its bytes, so it may show something "
        "else. Saving it again would do that, and so would hiding or restyling part of it; "
        f"{advice} instead"
    )


def _compare_pdf(result: ReportCheck, listing: Listing, file: _SavedFile) -> None:
    setups = (Setup(paper=paper) for paper in (None, *PAPERS, EXACT))
    result.compared = any(render(listing, "pdf", setup) == file.data for setup in setups)
    if not result.compared:
        result.ok, result.status = False, "not-compared"
        result.message += (
            ", but this PDF is not byte for byte what is printed here. Other fonts, or saving it "
            "again, would do that too; compare it with "
            + wording.verb(f"reprint {result.reference}")
        )
