"""`stackroom correct`."""

from typing import Any

import click

from stackroom.cli.amending import amendment_options, print_amendment
from stackroom.cli.context import open_library
from stackroom.domain.core.errors import quoted


@click.command("correct")
@click.option(
    "--generation", type=int, metavar="N", help="Correct batch number N, if it has only one entry."
)
@click.option(
    "--position",
    type=int,
    metavar="P",
    help="Correct the entry with this position in `stackroom audit`.",
)
@click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="FIELD=VALUE...",
    help="The field to change and its right value, such as date=2024-03-14.",
)
@click.argument("more", nargs=-1, metavar="")
@amendment_options
def verb(
    settings: tuple[str, ...], more: tuple[str, ...], output_format: str, **options: Any
) -> None:
    """Change an entry, as if it had been right from the start.

    Later entries that depend on it are worked out again, so a fine or a book's price follows.
    Without --set, the entry is worked out again under a rule that has since been corrected.

    \b
    Example:
      stackroom correct --generation 41 --set cost=45.00 --reason 'Typing slip'
    """
    changes: dict[str, str] = {}
    for setting in (*settings, *more):
        name, equals, value = setting.partition("=")
        field = name.strip().replace("-", "_")
        if not equals:
            raise click.UsageError(f"--set takes FIELD=VALUE, not {quoted(setting)}")
        if field in changes:
            raise click.UsageError(f"--set names {quoted(field)} twice; give each field once")
        changes[field] = value
    print_amendment(open_library().correct(set=changes, **options), output_format)
