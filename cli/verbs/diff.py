"""`stackroom diff`: a subcommand for each report."""

from pathlib import Path
from typing import Any

import click

from stackroom.cli.context import open_library
from stackroom.cli.fields import options_for, take_fields
from stackroom.cli.output import listing_options, print_listing
from stackroom.cli.verbs.report import Reports
from stackroom.projections.reports.declaration import Report


class Diffs(Reports):
    def subcommand(self, report: Report[Any, Any]) -> click.Command:
        example = f"\b\nExample:\n  stackroom diff {report.name} --from 2024-01-01 {report.example}"

        @click.command(
            report.name,
            help=f"{report.title}: what changed.\n\n{example}",
            params=options_for(report.options),
        )
        @click.option("--from", "from_date", metavar="DATE", help="The earlier day to compare.")
        @click.option(
            "--to", "to_date", metavar="DATE", help="The later day to compare. [default: today]"
        )
        @click.option(
            "--from-generation",
            type=int,
            metavar="N",
            help="Compare from just after batch number N.",
        )
        @click.option(
            "--to-generation",
            type=int,
            metavar="N",
            help="Compare up to batch number N. [default: the latest]",
        )
        @listing_options
        def run(output_format: str | None, output: Path | None, **values: Any) -> None:
            options = take_fields(values)
            listing = open_library().diff(report.name, **options, **values)
            print_listing(listing, output_format, output)

        return run


@click.group("diff", cls=Diffs)
def verb() -> None:
    """Show how a report changed, and why.

    Compare it between two dates or two batches. Each changed row lists the entries that caused it.

    \b
    Example:
      stackroom diff budget --from 2024-03-31 --to 2024-06-30
    """
