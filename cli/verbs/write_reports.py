"""`stackroom write-reports`."""

import os
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import click

from stackroom.cli.context import (
    as_of_option,
    generation_option,
    library_path,
    open_library,
    operator_option,
    text_or_json,
)
from stackroom.cli.output import ENDINGS, print_json, print_listing
from stackroom.commands.arguments import parse_options
from stackroom.commands.own_folder import check_outside
from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.wording import noun_for
from stackroom.formats.writing.setup import Setup
from stackroom.projections.reports.declaration import Report
from stackroom.projections.reports.index import ALL_REPORTS, report_named

# An unaddressed report cannot be mailed, so e-mail is left to `report`.
FILE_TYPES = sorted(end[1:] for end, kind in ENDINGS.items() if kind != "eml" and end != ".htm")


@click.command("write-reports")
@click.argument("names", metavar="NAME...", nargs=-1, required=True)
@click.option(
    "--into",
    type=click.Path(path_type=Path, readable=False),
    required=True,
    metavar="DIR",
    help="The folder to write to. Files of the same names in it are replaced.",
)
@click.option(
    "--file-type",
    type=click.Choice(FILE_TYPES),
    default="txt",
    help="The kind of file to write. [default: txt]",
)
@click.option(
    "--option",
    "options",
    multiple=True,
    metavar="NAME=VALUE",
    help="An option to pass to each of the reports that takes it.",
)
@as_of_option
@generation_option
@click.option("--issue", is_flag=True, help="Record that each report was printed.")
@operator_option
@text_or_json
def verb(
    names: tuple[str, ...],
    into: Path,
    file_type: str,
    options: tuple[str, ...],
    issue: bool,
    operator: str | None,
    output_format: str,
    **when: Any,
) -> None:
    """Save several reports in a folder.

    All show the library at the same moment. In a NAME, * stands for any text and ? for any one
    character.

    \b
    Example:
      stackroom write-reports 'book-0*' book-24 --option people=12,14 --into listings
    """
    requests = _with_options(_matching(names), options)
    library, written = open_library(), []
    if issue:  # Try them all first, so that none is issued if one fails.
        for name, given in requests.items():
            library.report(name, **given, **when)
    _prepare(into, file_type)
    for name, given in requests.items():
        listing = library.report(name, issue=issue, operator=operator, **given, **when)
        when = {"as_of": listing.as_of, "generation": listing.generation}
        path = into / f"{name}.{file_type}"
        print_listing(listing, None, path)
        count, reference = len(listing.rows), listing.reference
        written.append({"report": name, "file": str(path), "rows": count, "reference": reference})
        if output_format != "json":
            issued = f", issued as {reference}" if reference else ""
            click.echo(f"{path}: {count:,} {noun_for(count, 'row')}{issued}")
    if output_format == "json":
        print_json({**when, "files": written})


def _matching(names: tuple[str, ...]) -> list[Report[Any, Any]]:
    reports = []
    for name in names:
        matches = [each for each in ALL_REPORTS.values() if fnmatchcase(each.name, name)]
        reports += matches or [report_named(name)]
    return reports


def _with_options(
    reports: list[Report[Any, Any]], options: tuple[str, ...]
) -> dict[str, dict[str, Any]]:
    requests: dict[str, dict[str, Any]] = {report.name: {} for report in reports}
    for option in options:
        name, equals, value = option.partition("=")
        field = name.replace("-", "_")
        takers = [report for report in reports if field in report.options.__struct_fields__]
        if not equals:
            raise UsageError(f"--option takes NAME=VALUE, not {option!r}")
        if not takers:
            raise UsageError(f"none of these reports has the option {name!r}")
        for report in takers:
            if requests[report.name].setdefault(field, value) != value:
                raise UsageError(f"the option {name} is given twice; put commas between its values")
    for report in reports:
        parse_options(report, requests[report.name])
    return requests


def _prepare(folder: Path, file_type: str) -> None:
    check_outside(library_path(), folder)
    if file_type == "pdf":
        Setup().office_paper()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UsageError(f"cannot make the folder {folder}: {error.strerror}") from error
    if not os.access(folder, os.W_OK):
        raise UsageError(f"cannot write in {folder}: permission denied")
