"""The options that `submit` and `import` share."""

from collections.abc import Callable
from typing import TypeVar

import click

from stackroom.cli.context import operator_option, text_or_json

F = TypeVar("F", bound=Callable[..., object])

_OPTIONS = (
    click.argument("files", nargs=-1, required=True, type=click.Path(allow_dash=True)),
    click.option("--date", metavar="DATE", help="For whatever has no date of its own; else today."),
    click.option("--dry-run", is_flag=True, help="Check everything and write nothing."),
    click.option("--keep-going", is_flag=True, help="Keep what is good if some is refused."),
    click.option("--rejects", metavar="FILE", help="Save what is refused here, to be mended."),
    click.option("--encoding", metavar="NAME", help="Of a file that is not Unicode: cp1250, say."),
    click.option(
        "--date-order",
        type=click.Choice(["dmy", "mdy", "ymd"], case_sensitive=False),
        help="For a table with dates like 03/04/2024.",
    ),
    click.option(
        "--decimal-mark",
        type=click.Choice(["point", "comma"], case_sensitive=False),
        help="For a table with numbers like 1,234.",
    ),
    click.option("--sheet", metavar="NAME", help="For a workbook that has several."),
    operator_option,
    text_or_json,
)


def batch_options(verb: F) -> F:
    for option in reversed(_OPTIONS):
        verb = option(verb)
    return verb
