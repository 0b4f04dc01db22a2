"""`stackroom template`."""

from pathlib import Path

import click
import msgspec

from stackroom.cli.file_output import TABLES, format_for, format_option, output_option, send
from stackroom.commands.lines import command_named
from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.messages import Refusal
from stackroom.formats.writing.exports.tables import table_file
from stackroom.formats.writing.exports.template import template


@click.command("template")
@click.argument("command")
@output_option
@format_option(*TABLES, "json")
def verb(command: str, output: Path | None, output_format: str | None) -> None:
    """Make a blank spreadsheet to fill in and submit.

    It has a column for each field of COMMAND.

    \b
    Example:
      stackroom template charge-book -o loans.xlsx
    """
    try:
        sheet = template(command_named(command))
    except Refusal as refusal:
        raise UsageError(refusal.message) from None
    form = format_for(output_format, output, (*TABLES, "json"))
    if form == "json":
        blank = dict(zip(sheet.header, sheet.rows[0], strict=True))
        send(msgspec.json.encode(blank) + b"\n", output)
    else:
        send(table_file(sheet, form), output)
