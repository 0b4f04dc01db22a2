"""Sending a result to standard output or a file."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import click
import msgspec

from stackroom.cli.render.formats import FORMATS, render
from stackroom.commands.errors import UsageError
from stackroom.commands.listing import Listing

F = TypeVar("F", bound=Callable[..., object])


def listing_options(verb: F) -> F:
    """`--format` and `-o`, passed as `output_format` and `output`."""
    for option in reversed(listing_parameters()):
        verb.__dict__.setdefault("__click_params__", []).append(option)
    return verb


def listing_parameters() -> list[click.Parameter]:
    return [
        click.Option(
            ["--format", "output_format"],
            type=click.Choice(list(FORMATS)),
            help="By default that of the -o file's ending, else table.",
        ),
        click.Option(
            ["-o", "--output"],
            type=click.Path(dir_okay=False, path_type=Path),
            help="Write to this file.",
        ),
    ]


def print_json(value: object) -> None:
    click.echo(msgspec.json.encode(value))


def print_listing(listing: Listing, output_format: str | None, output: Path | None) -> None:
    ending = output.suffix.lstrip(".").lower() if output else ""
    data = render(listing, output_format or (ending if ending in FORMATS else "table"))
    if output is None:
        click.echo(data, nl=False)
        return
    try:
        output.write_bytes(data)
    except OSError as error:
        raise UsageError(f"cannot write {output}: {error.strerror}") from error
