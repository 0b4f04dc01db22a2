"""`stackroom import`."""

from typing import Any, Literal

import click

from stackroom.cli.batch_listing import print_outcome
from stackroom.cli.batch_options import batch_options, mapping_from
from stackroom.cli.context import open_library, pause_collector
from stackroom.formats.reading.input_file import SYSTEMS


@click.command("import")
@click.argument(
    "kind",
    type=click.Choice(
        ["books", "journals", "people", "loans", "holds", "balances"], case_sensitive=False
    ),
)
@click.option(
    "--from",
    "system",
    type=click.Choice(list(SYSTEMS), case_sensitive=False),
    help="The system that exported the files. Its layout is then followed.",
)
@click.option(
    "--map",
    "pairs",
    metavar="FIELD=COLUMN",
    multiple=True,
    help="The column or MARC subfield that holds a field, as in barcode=952p. "
    "Give FIELD= alone to leave the field out.",
)
@click.option(
    "--protect",
    metavar="FIELD",
    multiple=True,
    help="Leave this field as it is in existing records.",
)
@click.option(
    "--again",
    is_flag=True,
    expose_value=False,
    help="Has no effect, since an import can always be repeated.",
)
@batch_options
def verb(
    kind: Literal["books", "journals", "people", "loans", "holds", "balances"],
    files: tuple[str, ...],
    pairs: tuple[str, ...],
    protect: tuple[str, ...],
    output_format: str,
    **options: Any,
) -> None:
    """Add and update books, journals or people, or bring in loans, holds or balances.

    A file is MARC 21 or UNIMARC (binary, MARCXML or .mrk), KBART, RIS, BibTeX, CSV, TSV, a
    workbook (.xlsx, .xls or .ods) or a flat file from Symphony.

    \b
    Example:
      stackroom import books catalogue.mrc --date 2020-01-01 --from koha
      stackroom import people staff.xlsx --map person="Badge No" --dry-run
    """
    mapping = mapping_from(pairs)
    fields = [field for each in protect for field in each.split(",")]
    pause_collector()
    outcome = open_library().import_files(kind, *files, map=mapping, protect=fields, **options)
    print_outcome(outcome, output_format)
