"""`stackroom search`."""

from pathlib import Path
from typing import Any

import click

from stackroom.cli.context import as_of_option, generation_option, open_library
from stackroom.cli.output import listing_options, print_listing


@click.command("search")
@click.argument("words", nargs=-1)
@click.option("--author", metavar="WORDS", help="In the author or an added author.")
@click.option("--title", metavar="WORDS", help="In the title, an added title or a series.")
@click.option("--subject", metavar="WORDS", help='In subjects, or "see" references to them.')
@click.option("--isbn", metavar="NUMBER", help="An ISBN in either length, or an ISSN.")
@click.option("--call-number", metavar="START", help="Such as QC793, listed in shelf order.")
@click.option("--limit", type=click.IntRange(1), default=20, metavar="N", help="[default: 20]")
@as_of_option
@generation_option
@listing_options
def verb(
    words: tuple[str, ...], output_format: str | None, output: Path | None, **conditions: Any
) -> None:
    """Find books and journals, best first, and see whether each copy is in.

    Every word must match, but may be the start of one. Case and accents do not count. WORDS may
    also be an ISBN, ISSN, call number, accession number or barcode.

    \b
    Example:
      stackroom search neutron optics --author example
    """
    print_listing(open_library().search(" ".join(words), **conditions), output_format, output)
