"""`stackroom reports`."""

from pathlib import Path

import click

from stackroom.cli.output import listing_options, print_listing
from stackroom.projections.listing import Column, Listing
from stackroom.projections.reports.index import ALL_REPORTS


@click.command("reports")
@listing_options
def verb(output_format: str | None, output: Path | None) -> None:
    """List the reports.

    \b
    Example:
      stackroom reports
    """
    columns = (Column("report", "code"), Column("aliases", "list"), Column("title", "text"))
    rows = [
        {"report": each.name, "aliases": list(each.aliases), "title": each.title}
        for each in ALL_REPORTS.values()
    ]
    print_listing(Listing(title="Reports", columns=columns, rows=rows), output_format, output)
