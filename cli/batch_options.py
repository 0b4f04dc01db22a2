"""The options that `submit` and `import` share."""

from collections.abc import Callable
from typing import TypeVar

import click

from stackroom.cli.context import operator_option, text_or_json
from stackroom.domain.core.errors import UsageError

F = TypeVar("F", bound=Callable[..., object])

_OPTIONS = (
    click.argument("files", nargs=-1, required=True, type=click.Path(allow_dash=True)),
    click.option(
        "--date",
        metavar="DATE",
        help="Date for lines that have no date of their own. [default: today]",
    ),
    click.option("--dry-run", is_flag=True, help="Check everything, but save nothing."),
    click.option(
        "--keep-going", is_flag=True, help="Save the good lines even if others are refused."
    ),
    click.option(
        "--rejects", metavar="FILE", help="Copy refused lines to this file, to fix and send again."
    ),
    click.option(
        "--encoding",
        metavar="NAME",
        help="Character set of a file that is not Unicode, such as cp1250.",
    ),
    click.option(
        "--date-order",
        type=click.Choice(["dmy", "mdy", "ymd"], case_sensitive=False),
        help="Order of day, month and year in dates like 03/04/2024.",
    ),
    click.option(
        "--decimal-mark",
        type=click.Choice(["point", "comma"], case_sensitive=False),
        help="The sign before the decimals, in numbers like 1,234.",
    ),
    click.option("--sheet", metavar="NAME", help="The sheet to read, if a workbook has several."),
    click.option(
        "--header/--no-header",
        default=None,
        help="Whether a table has a row that names its columns. [default: as the file shows]",
    ),
    operator_option,
    text_or_json,
)


def mapping_from(pairs: tuple[str, ...]) -> dict[str, str]:
    """The values of `--map`, by field."""
    mapping: dict[str, str] = {}
    for pair in pairs:
        field, equals, column = pair.partition("=")
        if not equals or field in mapping:
            raise UsageError(f"--map takes FIELD=COLUMN, once for each field, not {pair!r}")
        mapping[field] = column
    return mapping


def batch_options(verb: F) -> F:
    for option in reversed(_OPTIONS):
        verb = option(verb)
    return verb
