"""Checking a report that was saved in any format.

A page or a workbook can hide or restyle its text, so a file passes only by its bytes: those that
were recorded at its issue, or those of a fresh printing. Its text only serves to say what differs.
"""

import csv
import os
import re
from functools import partial
from pathlib import Path

import msgspec

from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError
from stackroom.domain.history.issued import ISSUED
from stackroom.formats.reading.input_file import File
from stackroom.formats.reading.saved_text import LINES_OF, ROWS_OF, format_of, text_of
from stackroom.formats.writing.renderers import render
from stackroom.formats.writing.setup import EXACT, PAPERS, Setup
from stackroom.history.erased_cells import mismatch
from stackroom.history.issuing import REFERENCE
from stackroom.history.report_checks import (
    ReportCheck,
    accuse,
    check_against_log,
    check_reference,
    erased_marked,
    fail,
    has_only_its_digests,
    is_file_as_issued,
    pass_by_digest,
    reference_of_file,
    reprint,
)
from stackroom.history.row_differences import Difference, unmatched
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.workspace import Workspace
from stackroom.projections.listing import Listing

# Also a mistyped one, which is then reported as not issued here.
_LIKE_A_REFERENCE = re.compile(r"R[0-9]+-[0-9A-Z-]*", re.IGNORECASE)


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
    return _check_content(workspace, given, data)


def proved_reference(workspace: Workspace, name: str, data: bytes) -> str:
    """The reference of the issued report in a file. Raises `UsageError` if there is none."""
    if reference := workspace.read(partial(reference_of_file, file=data)):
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
    reference = _reference_in(workspace, lines, given)
    result = check_against_log(workspace, reference)
    needs_digest = workspace.read(partial(has_only_its_digests, check=result))
    if workspace.read(lambda snapshot: is_file_as_issued(snapshot, reference, data)):
        result.compared = True
        if needs_digest:
            pass_by_digest(result)
    elif needs_digest and result.status == "person-forgotten":
        result.status = "not-compared"
        result.message += (
            ", but this file is not byte for byte one that was recorded at its issue. "
            "It has been altered, or saved again"
        )
    elif result.ok and saved_as == "pdf":
        _compare_pdf(result, reprint(workspace, reference), data)
    elif result.ok:
        _compare(result, saved_as, render(reprint(workspace, reference), saved_as), data)
    elif result.status == "person-forgotten" and saved_as != "pdf":
        _compare_the_rest(workspace, result, saved_as, data)
    return result


def _compare_the_rest(
    workspace: Workspace, result: ReportCheck, saved_as: str, data: bytes
) -> None:
    """Letters and grouped lists are laid out around the names, so only their cells will do."""

    def marked(snapshot: Snapshot) -> Listing | None:
        listing = check_reference(snapshot, result.reference or "")[1]
        return listing and erased_marked(snapshot, result, listing)

    listing = workspace.read(marked)
    if listing is None or (saved_as != "csv" and (listing.document or listing.group)):
        return
    result.compared = True
    issued, saved = (ROWS_OF[saved_as](each) for each in (render(listing, saved_as), data))
    found = mismatch(issued, saved)
    result.differences = [
        *(Difference("removed", {"line": " | ".join(issued[at])}, None) for at in found.in_log),
        *(Difference("added", None, {"line": " | ".join(saved[at])}) for at in found.in_file),
    ]
    if result.differences or found.is_reordered:
        accuse(
            result, "these rows differ" if result.differences else "its rows are in another order"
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


def _compare(result: ReportCheck, saved_as: str, fresh: bytes, data: bytes) -> None:
    result.compared = True
    if fresh == data or (saved_as != "xlsx" and _characters(fresh) == _characters(data)):
        return
    issued, saved = LINES_OF[saved_as](fresh), LINES_OF[saved_as](data)
    result.differences = [
        *(Difference("removed", {"line": issued[at]}, None) for at in unmatched(issued, saved)),
        *(Difference("added", None, {"line": saved[at]}) for at in unmatched(saved, issued)),
    ]
    if issued != saved:
        fail(result, "these rows differ" if result.differences else "its rows are in another order")
        return
    result.ok, result.status = False, "text-only"
    result.message = (
        f"the file has the text of {result.reference} but not its bytes, so it may show something "
        "else. Saving it again would do that, and so would hiding or restyling part of it; "
        f"use {wording.verb(f'reprint {result.reference}')} instead"
    )


def _characters(data: bytes) -> str:
    """Another encoding, or other line endings, change nothing that is shown."""
    return text_of(data).replace("\r\r\n", "\n").replace("\r\n", "\n")


def _compare_pdf(result: ReportCheck, listing: Listing, saved: bytes) -> None:
    setups = (Setup(paper=paper) for paper in (None, *PAPERS, EXACT))
    result.compared = any(render(listing, "pdf", setup) == saved for setup in setups)
    if not result.compared:
        result.ok, result.status = False, "not-compared"
        result.message += (
            ", but this PDF is not byte for byte what is printed here. Other fonts, or saving it "
            "again, would do that too; compare it with "
            + wording.verb(f"reprint {result.reference}")
        )
