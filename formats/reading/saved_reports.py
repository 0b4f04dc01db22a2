"""Checking a report that was saved in any format.

A page or a workbook can hide or restyle its text, so a file passes only by its bytes: those that
were recorded at its issue, or those of a fresh printing. Its text only serves to say what differs.
"""

import csv
import io
import os
import re
from collections.abc import Callable, Iterable
from functools import partial
from html.parser import HTMLParser
from pathlib import Path

import msgspec

from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError
from stackroom.domain.history.issued import ISSUED
from stackroom.formats.reading.input_file import File, InputFile, Unreadable
from stackroom.formats.writing.renderers import render
from stackroom.formats.writing.setup import EXACT, PAPERS, Setup
from stackroom.history.issuing import REFERENCE
from stackroom.history.report_checks import (
    ReportCheck,
    check_against_log,
    fail,
    is_file_as_issued,
    pass_by_digest,
    reference_of_file,
    reprint,
)
from stackroom.history.row_differences import Difference, unmatched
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
    saved_as = _format_of(data, Path(given).suffix.lower())
    try:
        if saved_as == "json":
            return check_against_log(workspace, msgspec.json.decode(_text(data), type=dict))
        lines = _READERS[saved_as](data)
    except (ValueError, RecursionError, AssertionError, csv.Error) as error:
        raise UsageError(f"{given} cannot be read as {saved_as}: {error}") from error
    reference = _reference_in(workspace, lines, given)
    result = check_against_log(workspace, reference)
    if workspace.read(lambda snapshot: is_file_as_issued(snapshot, reference, data)):
        result.compared = True
        if result.status == "layout-changed":
            pass_by_digest(result)
    elif result.ok and saved_as == "pdf":
        _compare_pdf(result, reprint(workspace, reference), data)
    elif result.ok:
        _compare(result, saved_as, render(reprint(workspace, reference), saved_as), data)
    return result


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
    issued, saved = _READERS[saved_as](fresh), _READERS[saved_as](data)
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
    return _text(data).replace("\r\r\n", "\n").replace("\r\n", "\n")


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


def _format_of(data: bytes, ending: str) -> str:
    if data.startswith(b"%PDF"):
        return "pdf"
    if data.startswith(b"PK\x03\x04"):
        return "xlsx"
    start = _text(data[:4000]).lstrip().lower()
    if start.startswith("{") and ending != ".txt":
        return "json"
    if start.startswith(("<!doctype", "<html")):
        return "html"
    is_csv = ending == ".csv" or start.partition("\n")[0].rstrip().endswith(",report_reference")
    return "csv" if is_csv else "table"


def _text(data: bytes) -> str:
    """A Windows shell saves redirected output as UTF-16."""
    is_wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
    return data.decode("utf-16" if is_wide else "utf-8-sig", errors="replace")


def _tidy(lines: Iterable[str]) -> list[str]:
    return [" ".join(words) for line in lines if (words := line.split())]


def _joined(rows: Iterable[Iterable[object]]) -> list[str]:
    return _tidy(" | ".join(map(str, row)).rstrip(" |") for row in rows)


def _table(data: bytes) -> list[str]:
    """The rules under headings grow with the widest cell, and say nothing."""
    return [line for line in _tidy(_text(data).splitlines()) if re.search(r"\w", line)]


def _csv(data: bytes) -> list[str]:
    csv.field_size_limit(max(len(data), csv.field_size_limit()))
    return _joined(csv.reader(io.StringIO(_text(data), newline="")))


def _xlsx(data: bytes) -> list[str]:
    from stackroom.formats.reading.workbook import read_sheets

    try:
        sheets = read_sheets(InputFile("report", data))
    except Unreadable as fault:
        raise ValueError(fault.message) from fault
    return _joined(cells for rows in sheets.values() for _, cells in rows)


class _Page(HTMLParser):
    """The visible text, a line to each row or block."""

    _BLOCKS = frozenset({"tr", "p", "div", "li", "h1", "h2", "h3", "header", "footer", "table"})

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = [[]]
        self._is_in_style = False

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self._is_in_style = tag == "style"
        if tag in self._BLOCKS:
            self.rows.append([])
        elif tag in ("td", "th"):
            self.rows[-1].append("|")

    def handle_endtag(self, tag: str) -> None:
        self._is_in_style = False

    def handle_data(self, data: str) -> None:
        if not self._is_in_style:
            self.rows[-1].append(data)


def _html(data: bytes) -> list[str]:
    page = _Page()
    page.feed(_text(data))
    page.close()
    return _tidy(" ".join(row).strip().removeprefix("|") for row in page.rows)


def _pdf(data: bytes) -> list[str]:
    """Its pages are drawings. The reference is also in its properties, as plain text."""
    return [data.decode("latin-1")]


_READERS: dict[str, Callable[[bytes], list[str]]] = {
    "table": _table,
    "csv": _csv,
    "xlsx": _xlsx,
    "html": _html,
    "pdf": _pdf,
}
