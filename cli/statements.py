"""Saving a signed statement as the two files that `ssh-keygen` takes."""

from pathlib import Path

import click

from stackroom.cli.output import write_file
from stackroom.domain.core.errors import UsageError
from stackroom.history.evidence import SIGNATURE, STATEMENT
from stackroom.history.statements import Signed
from stackroom.library import Library
from stackroom.store.errors import LibraryError


def write_statement(signed: Signed, path: Path) -> str:
    """Returns what to tell the user."""
    signature = Path(f"{path}{SIGNATURE}")
    write_file(path, signed.statement.encode())
    write_file(signature, signed.signature.encode())
    return f"Saved a signed statement in {path} and {signature}."


def write_statement_beside(library: Library, report: Path) -> None:
    """The report has been issued and saved, so a failure here is only a warning."""
    if not report.is_file() or report.is_symlink():  # Such as /dev/stdout.
        return
    try:
        write_statement(library.statement(report), Path(f"{report}{STATEMENT}"))
    except (LibraryError, UsageError, OSError) as error:
        click.echo(f"warning: no signed statement was saved: {error}", err=True)
