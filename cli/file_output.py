"""Writing an export or a template, in the format that is asked for or that its name implies."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import click

from stackroom.cli.context import library_path
from stackroom.cli.output import write_file
from stackroom.commands.own_folder import check_outside
from stackroom.domain.core.errors import UsageError

F = TypeVar("F", bound=Callable[..., object])

TABLES = ("csv", "tsv", "xlsx")
# Endings that imply one format, unlike .txt or .dat.
_UNMISTAKABLE = ("csv", "xlsx", "xls", "ods", "pdf", "html", "json", "xml", "mrk")
_OF_MARC = ("mrc", "marc")

output_option = click.option(
    "-o", "--output", type=click.Path(dir_okay=False, path_type=Path), help="Write to this file."
)


def format_option(*formats: str) -> Callable[[F], F]:
    return click.option(
        "--format",
        "output_format",
        type=click.Choice(formats, case_sensitive=False),
        help=f"Output format. [default: from the ending of the -o file, or {formats[0]}]",
    )


def format_for(output_format: str | None, output: Path | None, formats: tuple[str, ...]) -> str:
    ending = output.suffix.lstrip(".").lower() if output else ""
    is_foreign = ending in _UNMISTAKABLE or (ending in _OF_MARC and "marc" not in formats)
    if not output_format and is_foreign and ending not in formats:
        raise UsageError(
            f"this cannot be written as .{ending}; the formats are {', '.join(formats)}"
        )
    return output_format or (ending if ending in formats else formats[0])


def send(data: bytes, output: Path | None, *, private: bool = False) -> None:
    if output and output != Path("-"):
        check_outside(library_path(), output)
        write_file(output, data, private=private)
    elif sys.stdout.isatty() and (data.startswith(b"PK\x03") or data.endswith(b"\x1d")):
        raise UsageError("this format cannot be shown on a terminal; add -o FILE")
    else:
        click.echo(data, nl=False)
