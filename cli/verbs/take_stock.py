"""`stackroom take-stock`."""

import click

from stackroom.cli.batch_listing import print_outcome
from stackroom.cli.context import open_library, operator_option, text_or_json
from stackroom.formats.reading.barcodes import read_barcodes


@click.command("take-stock")
@click.argument("files", nargs=-1, required=True)
@click.option("--date", metavar="DATE", help="The day of the scanning, if not today.")
@operator_option
@text_or_json
def verb(
    files: tuple[str, ...], date: str | None, operator: str | None, output_format: str
) -> None:
    """Mark the books in files of barcodes as seen on the shelf.

    A file has one barcode or accession number on each line, in shelf order; `-` is standard input.
    Codes that are not in the catalogue are listed, and the others are saved.

    \b
    Example:
      stackroom take-stock scanner.txt
      stackroom report stock-take --first QA --last QC
    """
    codes = [code for file in files for code in read_barcodes(file)]
    outcome = open_library().submit(
        ({"type": "MarkSeen", "accession": code} for code in codes),
        date=date,
        keep_going=True,
        again=True,
        operator=operator,
        source="barcodes",
    )
    print_outcome(outcome, output_format)
