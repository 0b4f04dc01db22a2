"""`stackroom search`."""

from pathlib import Path
from typing import Any

import click

from stackroom.cli.context import as_of_option, generation_option, open_library
from stackroom.cli.output import listing_options, print_listing


@click.command("search")
@click.argument("words", nargs=-1)
@click.option("--author", metavar="WORDS", help="Words in the name of any author.")
@click.option("--title", metavar="WORDS", help="Words in the title, an added title or a series.")
@click.option(
    "--subject", metavar="WORDS", help='Words in subjects, or in "see" references to them.'
)
@click.option("--isbn", metavar="NUMBER", help="An ISBN of 10 or 13 digits, or an ISSN.")
@click.option(
    "--call-number",
    metavar="START",
    help="The start of a call number, such as QC793. Lists in shelf order.",
)
@click.option(
    "--limit",
    type=click.IntRange(1),
    default=20,
    metavar="N",
    help="The most results to list. [default: 20]",
)
@as_of_option
@generation_option
@listing_options
def verb(
    words: tuple[str, ...], output_format: str | None, output: Path | None, **conditions: Any
) -> None:
    """Find books and journals, and see which copies are in.

    Every word must match, but may be the start of one. Case and accents do not count. WORDS may
    also be an ISBN, ISSN, call number, accession number or barcode.

    \b
    Example:
      stackroom search neutron optics --author example
    """
    print_listing(open_library().search(" ".join(words), **conditions), output_format, output)
