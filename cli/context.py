"""What verbs share: the library, the common options and the progress bar."""

import gc
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TypeVar

import click

from stackroom.library import Library

T = TypeVar("T")

# Less work than this is over before a bar could be read.
LONG_WORK = 5_000

text_or_json = click.option(
    "--format",
    "output_format",
    type=click.Choice(["table", "json"]),
    default="table",
    help="Output format: text to read, or JSON for scripts.",
)
operator_option = click.option(
    "--operator",
    metavar="NAME",
    help="Who is entering this. [default: $STACKROOM_OPERATOR, or your login name]",
)
as_of_option = click.option(
    "--as-of", metavar="DATE", help="Use the library as it was at the end of this day."
)
generation_option = click.option(
    "--generation",
    type=int,
    metavar="N",
    help="Use only what had been entered up to batch number N.",
)


def library_path() -> Path:
    path: Path = click.get_current_context().find_root().obj
    return path


def open_library() -> Library:
    """The library that -L names, closed when the verb ends."""
    library = Library(library_path(), progress=progress)
    click.get_current_context().call_on_close(library.close)
    return library


def pause_collector() -> None:
    """Turn off garbage collection until the verb ends. Replaying events creates no cycles."""
    gc.disable()
    click.get_current_context().call_on_close(gc.enable)


def progress(items: Iterable[T], total: int, label: str) -> Iterable[T]:
    return _with_bar(items, total, label) if total >= LONG_WORK and sys.stderr.isatty() else items


def _with_bar(items: Iterable[T], total: int, label: str) -> Iterator[T]:
    with click.progressbar(
        items, length=total, label=label, file=sys.stderr, update_min_steps=total // 200
    ) as bar:
        yield from bar
