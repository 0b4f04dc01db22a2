"""`stackroom report`: a subcommand for each report."""

import inspect
from functools import partial
from pathlib import Path
from typing import Any

import click

from stackroom.cli.context import as_of_option, generation_option, open_library, operator_option
from stackroom.cli.fields import options_for, take_fields
from stackroom.cli.output import (
    check_mailable,
    file_printer,
    listing_format,
    listing_options,
    print_listing,
)
from stackroom.cli.wording import help_text
from stackroom.domain.core.errors import UsageError
from stackroom.projections.reports.declaration import Report
from stackroom.projections.reports.index import ALL_REPORTS, BY_SUBJECT, report_named


def all_names(report: Report[Any, Any]) -> str:
    return ", ".join((report.name, *report.aliases))


class Reports(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(ALL_REPORTS)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for subject, reports in BY_SUBJECT.items():
            with formatter.section(subject):
                formatter.write_dl([(all_names(each), each.title) for each in reports])

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        try:
            return self.subcommand(report_named(cmd_name))
        except UsageError:
            if ctx.resilient_parsing:
                return None
            raise

    def subcommand(self, report: Report[Any, Any]) -> click.Command:
        example = f"\b\nExample:\n  stackroom report {report.name} {report.example}"

        @click.command(
            report.name,
            help=f"{help_text(inspect.getdoc(report.rows))}\n\n{example}",
            params=options_for(report.options),
        )
        @as_of_option
        @generation_option
        @click.option(
            "--issue",
            is_flag=True,
            help="Record that it was printed, with a reference to reprint or verify it by.",
        )
        @operator_option
        @listing_options
        def run(issue: bool, output_format: str | None, output: Path | None, **values: Any) -> None:
            options = take_fields(values)
            library = open_library()
            listed = partial(library.report, report.name, **options, **values)
            if issue:
                check_mailable(listed, output_format, output)
            listing = listed(issue=issue, printer=file_printer(output_format, output))
            if listing.reference:  # First, so that `reprint` is possible if the printing fails.
                click.echo(f"Issued as {listing.reference}.", err=True)
            print_listing(listing, output_format, output)
            if issue and output and listing_format(output_format, output) != "eml":
                from stackroom.cli.statements import write_statement_beside

                write_statement_beside(library, output)

        return run


@click.group("report", cls=Reports)
def verb() -> None:
    """Print a report, for today or any past day.

    Add --help after the name of a report to see its options.

    \b
    Example:
      stackroom report budget --as-of 2024-06-30 -o budget.csv
    """
