"""Sending a result to standard output or a file."""

import os
import shutil
import stat
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import click
import msgspec

from stackroom.cli.context import library_path
from stackroom.commands.own_folder import check_outside
from stackroom.domain.core.errors import UsageError
from stackroom.formats.writing.renderers import FORMATS, render
from stackroom.formats.writing.setup import EXACT, PAPERS, Setup
from stackroom.projections.listing import Listing
from stackroom.store.files import write_atomically

F = TypeVar("F", bound=Callable[..., object])

ENDINGS = {".txt": "table", ".htm": "html", ".mbox": "eml"} | {
    f".{name}": name for name in FORMATS if name != "table"
}
_BINARY = ("pdf", "xlsx")
_PAPER = "stackroom.paper"


def listing_options(verb: F) -> F:
    """`--format` and `-o`, passed as `output_format` and `output`; and `--paper`."""
    for option in reversed(listing_parameters()):
        verb.__dict__.setdefault("__click_params__", []).append(option)
    return verb


def listing_parameters() -> list[click.Parameter]:
    return [
        click.Option(
            ["--format", "output_format"],
            type=click.Choice(list(FORMATS), case_sensitive=False),
            is_eager=True,
            help="Output format. [default: from the ending of the -o file, or table]",
        ),
        click.Option(
            ["-o", "--output"],
            type=click.Path(path_type=Path, readable=False),
            metavar="FILE",
            callback=_check_early,
            help="Write to this file, or for e-mail (eml) into this folder.",
        ),
        click.Option(
            ["--paper"],
            type=click.Choice([*PAPERS, EXACT], case_sensitive=False),
            expose_value=False,
            callback=lambda ctx, _, paper: ctx.meta.update({_PAPER: paper}),
            help="Paper size for PDF. With exact, each card or label is a page of its own.",
        ),
    ]


def print_json(value: object) -> None:
    click.echo(msgspec.json.encode(value))


def print_listing(listing: Listing, output_format: str | None, output: Path | None) -> None:
    chosen = listing_format(output_format, output)
    ctx = click.get_current_context(silent=True)
    on_terminal = output is None and sys.stdout.isatty()
    setup = Setup(
        columns=max(shutil.get_terminal_size().columns, 20) if on_terminal else None,
        paper=ctx.meta.get(_PAPER) if ctx else None,
        warn=lambda message: click.echo(f"warning: {message}", err=True),
    )
    if output is None:
        click.echo(render(listing, chosen, setup), nl=False)
    elif chosen == "eml" and output.suffix.lower() != ".mbox":
        _write_messages(listing, setup, output)
    else:
        write_file(output, render(listing, chosen, setup), private=listing.names_people)


def file_printer(
    output_format: str | None, output: Path | None
) -> Callable[[Listing], bytes] | None:
    """Makes the bytes that `print_listing` will save, except for mail, which is many files."""
    chosen = listing_format(output_format, output)
    setup = Setup(paper=click.get_current_context().meta.get(_PAPER))
    return None if chosen == "eml" else lambda listing: render(listing, chosen, setup)


def write_file(path: Path, data: bytes, *, private: bool = False) -> None:
    """A failure leaves the file that was there. A device or a pipe is simply written to."""
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)
        else:
            write_atomically(Path(os.path.realpath(path)), data, private=private)
    except OSError as error:
        raise UsageError(f"cannot write {path}: {error.strerror}") from error


def check_mailable(listing: Callable[[], Listing], chosen: str | None, output: Path | None) -> None:
    """Whether mail can be written depends on the rows, so `--issue` looks at them first."""
    if listing_format(chosen, output) == "eml":
        _messages(listing(), Setup(), output)


def _messages(listing: Listing, setup: Setup, output: Path | None) -> dict[str, bytes]:
    from stackroom.formats.writing.as_eml import messages

    found = messages(listing, setup)
    if output and output.suffix.lower() == ".eml" and len(found) > 1:
        raise UsageError(
            f"{output} can hold one message and there are {len(found)}; "
            "use --format eml with a folder for -o"
        )
    return found


def _write_messages(listing: Listing, setup: Setup, output: Path) -> None:
    found = _messages(listing, setup, output)
    if not found:
        setup.warn("there are no messages, so nothing was written")
    elif output.suffix.lower() == ".eml":
        write_file(output, *found.values(), private=listing.names_people)
    else:
        try:
            output.mkdir(exist_ok=True)
        except OSError as error:
            raise UsageError(f"cannot make the folder {output}: {error.strerror}") from error
        for name, message in found.items():
            write_file(output / name, message, private=listing.names_people)


def _check_early(ctx: click.Context, _: click.Parameter, output: Path | None) -> Path | None:
    """Before the verb runs, so that `--issue` does not record what could never be written."""
    if ctx.resilient_parsing:
        return output
    output = None if output == Path("-") else output
    chosen = listing_format(ctx.params.get("output_format"), output)
    if chosen == "pdf":
        Setup().office_paper()
    if output:
        check_outside(library_path(), output)
        is_folder = chosen == "eml" and output.suffix.lower() not in (".eml", ".mbox")
        if obstacle := _obstacle(output, is_folder):
            raise UsageError(f"cannot write {output}: {obstacle}")
    elif chosen in _BINARY and sys.stdout.isatty():
        raise UsageError(f"{chosen} cannot be shown on a terminal; add -o FILE.{chosen}")
    return output


def _obstacle(output: Path, is_folder: bool) -> str | None:
    try:
        mode = output.stat().st_mode
    except (FileNotFoundError, NotADirectoryError):
        folder = Path(os.path.realpath(output)).parent
        if not folder.is_dir():
            return f"there is no folder {output.parent}"
        return None if os.access(folder, os.W_OK) else "permission denied"
    except OSError as error:
        return error.strerror
    if stat.S_ISDIR(mode) != is_folder:
        return "it is a file; name a folder" if is_folder else "it is a folder; name a file in it"
    return None if os.access(output, os.W_OK) else "permission denied"


def listing_format(output_format: str | None, output: Path | None) -> str:
    if output_format or output is None or not output.suffix:
        return output_format or "table"
    if output.suffix.lower() not in ENDINGS:
        raise UsageError(
            f"cannot tell the format of {output} from its ending; "
            f"use one of {' '.join(sorted(ENDINGS))}, or give --format"
        )
    return ENDINGS[output.suffix.lower()]
