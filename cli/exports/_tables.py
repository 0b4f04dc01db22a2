"""What the exports of books, journals and people have in common."""

from pathlib import Path
from typing import Any, Literal

import click

from stackroom.cli.context import as_of_option, generation_option, open_library
from stackroom.cli.file_output import TABLES, format_for, format_option, output_option, send


def table_export(kind: Literal["books", "journals", "people"]) -> click.Command:
    example = f"\b\nExample:\n  stackroom export {kind} -o {kind}.xlsx"

    @click.command(kind, help=f"Save the {kind} as a spreadsheet that imports again.\n\n{example}")
    @as_of_option
    @generation_option
    @format_option(*TABLES)
    @output_option
    def verb(output_format: str | None, output: Path | None, **when: Any) -> None:
        form = format_for(output_format, output, TABLES)
        send(open_library().export_records(kind, form, **when), output, private=kind == "people")

    return verb
