"""`stackroom lookup`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click
import msgspec

from stackroom.cli.batch_listing import print_outcome
from stackroom.cli.context import open_library, operator_option
from stackroom.cli.output import listing_options, print_json, print_listing
from stackroom.commands.outcome import Outcome, Remark
from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError
from stackroom.library import Library

if TYPE_CHECKING:
    from stackroom.services.lookup.found import FoundRecord
    from stackroom.services.lookup.searching import Findings

_OF_A_COPY = {"accession", "barcode", "call_number"}
_OF_AN_ORDER = {"vendor", "fund", "price", "copies"}


@click.command("lookup")
@click.argument("words", nargs=-1, required=True, metavar="ISBN|ISSN|TITLE")
@click.option(
    "--source",
    metavar="URL",
    multiple=True,
    help="Ask this source, and not those switched on in Settings: https://host/database for SRU, "
    "z3950://host:port/database, or loc, k10plus, dnb, swisscovery or open-library. "
    "Repeat it to ask several in turn.",
)
@click.option("--add", is_flag=True, help="Catalogue the book or the journal that is found.")
@click.option("--order", is_flag=True, help="Order the book, and keep its record for shelving.")
@click.option(
    "--choice",
    type=click.IntRange(1),
    metavar="N",
    help="Which record to add or order. [default: the first that has the ISBN or ISSN]",
)
@click.option("--accession", metavar="CODE", help="With --add. [default: the next number]")
@click.option("--barcode", metavar="CODE", help="With --add: the barcode on the copy.")
@click.option("--call-number", metavar="TEXT", help="With --add. [default: the record's]")
@click.option("--vendor", metavar="CODE", help="With --order: the supplier to order from.")
@click.option("--fund", metavar="CODE", help="With --order: the fund that pays.")
@click.option("--price", metavar="AMOUNT", help="With --order: the price of one copy.")
@click.option("--copies", metavar="N", help="With --order. [default: 1]")
@operator_option
@listing_options
def verb(
    words: tuple[str, ...],
    source: tuple[str, ...],
    add: bool,
    order: bool,
    choice: int | None,
    operator: str | None,
    output_format: str | None,
    output: Path | None,
    **fields: str | None,
) -> None:
    """Find a record in other libraries' catalogues, and catalogue or order from it.

    The sources are asked in turn, until one has a record. One that fails costs a warning.

    \b
    Example:
      stackroom lookup 9781234567897 --source loc --add --barcode 39001
    """
    typed = {name: value for name, value in fields.items() if value is not None}
    _check_options(add, order, set(typed))
    if (add or order) and (output or output_format not in (None, "table", "json")):
        raise UsageError("--add and --order print text or JSON, and write no file")
    library = open_library()
    findings = library.lookup(" ".join(words), source=source, warn=_warn)
    if findings.query.is_mistyped:
        message = f"{findings.query.text} has a wrong check digit, so it may be mistyped"
        if not findings.records:
            raise UsageError(message)
        _warn(message)
    if not ((add or order) and findings.records):
        print_listing(findings.listing, output_format, output)
        if len(findings.failures) == findings.asked:
            raise click.ClickException("no source could be searched")
        if add or order:
            raise click.ClickException(f"no record was found for {findings.query.text}")
        return
    found = _chosen(findings, choice)
    if order:
        outcome = library.enter_found(found, "PlaceOrder", operator=operator, **typed)
    else:
        outcome = _add(library, found, operator, typed)
    if output_format != "json":
        print_outcome(outcome, "table", numbered=False)
        return
    listing = findings.listing
    print_json({**msgspec.to_builtins(outcome), **listing.extra, "rows": listing.rows})
    if outcome.refused:
        raise click.exceptions.Exit(1)


def _check_options(add: bool, order: bool, given: set[str]) -> None:
    if add and order:
        raise UsageError("give --add or --order, but not both")
    for is_asked, flag, names in ((add, "--add", _OF_A_COPY), (order, "--order", _OF_AN_ORDER)):
        if not is_asked and (stray := sorted(given & names)):
            raise UsageError(f"{wording.option(stray[0])} goes with {flag}")


def _warn(message: str) -> None:
    click.echo(f"Warning: {message}", err=True)


def _chosen(findings: Findings, choice: int | None) -> FoundRecord:
    records = findings.records
    is_only_title = findings.query.index == "title" and len(records) == 1
    if choice is None and not (records[0].has_the_number or is_only_title):
        raise UsageError(
            "it is not certain which record is meant; look without --add or --order, "
            "and then give its number as --choice"
        )
    if choice and choice > len(records):
        raise UsageError(f"--choice must be from 1 to {len(records)}, not {choice}")
    return records[(choice or 1) - 1]


def _add(
    library: Library, found: FoundRecord, operator: str | None, typed: dict[str, str]
) -> Outcome:
    number = found.journal.get("issn") if found.journal else found.book["isbn"]
    if number and (held := library.search(isbn=number, limit=1).rows):
        code = held[0]["journal"] or held[0]["accession"]
        message = f"{held[0]['title']} is held already, as {held[0]['kind']} {code}"
        if not found.journal:
            message += f"; for another copy use `stackroom do add-book --copy-of {code}`"
        return Outcome(warnings=[Remark(None, None, message)])
    command = "AddJournal" if found.journal else "AddBook"
    return library.enter_found(found, command, operator=operator, **typed)
