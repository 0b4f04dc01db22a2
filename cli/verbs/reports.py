"""`stackroom reports`."""

from pathlib import Path

import click

from stackroom.cli.output import listing_format, listing_options, print_listing
from stackroom.cli.verbs.report import all_names
from stackroom.projections.listing import Column, Listing
from stackroom.projections.reports.index import ALL_REPORTS, BY_SUBJECT, SUBJECT_OF


@click.command("reports")
@listing_options
def verb(output_format: str | None, output: Path | None) -> None:
    """List the reports, by subject.

    \b
    Example:
      stackroom reports
    """
    for_scripts = listing_format(output_format, output) in ("json", "csv", "xlsx")
    print_listing(_by_name() if for_scripts else _by_subject(), output_format, output)


def _by_subject() -> Listing:
    columns = (Column("subject", "text"), Column("report", "text"), Column("title", "text"))
    rows = [
        {"subject": subject, "report": all_names(each), "title": each.title}
        for subject, reports in BY_SUBJECT.items()
        for each in reports
    ]
    return Listing(title="Reports", columns=columns, rows=rows, group="subject")


def _by_name() -> Listing:
    columns = (
        Column("report", "code"),
        Column("aliases", "list"),
        Column("title", "text"),
        Column("subject", "text"),
    )
    rows = [
        {
            "report": name,
            "aliases": list(each.aliases),
            "title": each.title,
            "subject": SUBJECT_OF[name],
        }
        for name, each in ALL_REPORTS.items()
    ]
    return Listing(title="Reports", columns=columns, rows=rows)
