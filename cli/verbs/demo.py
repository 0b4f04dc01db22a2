"""`stackroom demo`."""

import shlex
from contextlib import chdir
from datetime import date, timedelta
from functools import partial
from pathlib import Path

import click

from stackroom.cli import demo
from stackroom.cli.context import library_path
from stackroom.cli.main import stackroom
from stackroom.library import Library
from stackroom.store.log import clock


@click.command("demo")
def verb() -> None:
    """Build a sample library and take a short tour of it.

    The tour enters a batch, makes a mistake and corrects it, and looks at past days.

    \b
    Example:
      stackroom -L demo-library demo
    """
    path, today = library_path(), clock.today()
    with Library.create(path, name=demo.NAME, operator="demo") as library:
        demo.fill(library, today)
    click.echo(f"Built two years of a fictional library in {click.format_filename(path)}.")
    _tour(path.resolve(), today)
    click.echo(f"\nNext, try: stackroom -L {shlex.quote(str(path))} reports")


def _tour(path: Path, today: date) -> None:
    show = partial(_show, path)
    lent, between, returned, mistyped = (today - timedelta(days) for days in (12, 5, 2, 9))
    with chdir(Path(demo.__file__).parent):
        show(
            "Enter a batch: a new reader, a new book and a loan",
            f"submit batch.jsonl --date {lent}",
        )
    show(
        f"Make a mistake: the book came back on {returned}, but we type a week earlier",
        f"do discharge-book --accession 1000 --date {mistyped}",
    )
    with Library(path) as library:
        mistake = library.outline().generation
    show(
        "Correct it, using the generation number that was just printed",
        f"correct --generation {mistake} --set date={returned} --reason 'Typed the wrong day'",
    )
    show(
        "Look at a day in between: book 1000, in the last row, was still on loan",
        f"report loans --as-of {between}",
    )
    show(
        "Any report can be printed for any past day",
        f"report budget --as-of {today - timedelta(200)}",
    )
    show("The book's history keeps both the mistake and the correction", "audit --book 1000")
    show("Check that nothing has been lost or tampered with", "verify")


def _show(library: Path, heading: str, line: str) -> None:
    click.secho(f"\n# {heading}", bold=True)
    click.echo(f"$ stackroom {line}")
    stackroom.main(["-L", str(library), *shlex.split(line)], standalone_mode=False)
