"""`stackroom submit`."""

from typing import Any

import click

from stackroom.cli.batch_listing import print_outcome
from stackroom.cli.batch_options import batch_options, mapping_from
from stackroom.cli.context import open_library, pause_collector
from stackroom.cli.output import print_listing
from stackroom.domain.core.errors import UsageError
from stackroom.formats.reading.decks.result import DeckOutcome


@click.command("submit")
@click.option("--type", metavar="COMMAND", help="Command to use for rows with no `type`.")
@click.option(
    "--map",
    "pairs",
    metavar="FIELD=COLUMN",
    multiple=True,
    help="The column that holds a field, by name or number. Unknown columns are then ignored.",
)
@click.option("--again", is_flag=True, help="Enter the batch even if it was already submitted.")
@batch_options
@click.option(
    "--deck",
    type=click.Choice(["jurn", "book-control"], case_sensitive=False),
    help="Read the file as a deck of 80-column cards for this older program.",
)
@click.option(
    "--issue", is_flag=True, help="Record that the reports which a card deck asks for were printed."
)
def verb(
    files: tuple[str, ...], pairs: tuple[str, ...], output_format: str, issue: bool, **options: Any
) -> None:
    """Enter files of commands as one batch.

    If any line is refused, nothing is saved. A file is JSON Lines, a JSON array, CSV, TSV, a
    workbook (.xlsx, .xls or .ods) or a card deck; `-` is standard input.

    \b
    Example:
      stackroom submit monday.jsonl --keep-going --rejects mend.jsonl
      stackroom submit loans.xlsx --type charge-book
    """
    if issue and (options["dry_run"] or output_format == "json"):
        raise UsageError("no reports are printed with --dry-run or as JSON, so drop --issue")
    pause_collector()
    library = open_library()
    outcome = library.submit_files(*files, map=mapping_from(pairs), issue=issue, **options)
    requests = outcome.requests if isinstance(outcome, DeckOutcome) else []
    prints_reports = requests and not options["dry_run"] and output_format != "json"
    try:
        if outcome.accepted or outcome.refused or not prints_reports:
            print_outcome(outcome, output_format)
    except click.exceptions.Exit:
        if not options["keep_going"]:
            raise
    if prints_reports and isinstance(outcome, DeckOutcome):
        unissued = (
            library.report(each.report, as_of=each.as_of, **each.options) for each in requests
        )
        for listing in map(library.reprint, outcome.issued) if issue else unissued:
            click.echo()
            print_listing(listing, "table", None)
    if outcome.refused:
        raise click.exceptions.Exit(1)
