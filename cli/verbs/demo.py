"""`stackroom demo`."""

import shlex
from contextlib import chdir
from datetime import timedelta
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
    """Build a sample library, and show a batch, a past date, an audit trail and a verify.

    \b
    Example:
      stackroom -L demo-library demo
    """
    path, today = library_path(), clock.today()
    with Library.create(path, name=demo.NAME, operator="demo") as library:
        demo.fill(library, today)
    click.echo(f"Built two years of a fictional library in {click.format_filename(path)}.")
    show = partial(_show, path.resolve())
    lent, returned, between = (str(today - timedelta(days)) for days in (12, 2, 5))
    with chdir(Path(demo.__file__).parent):
        show("Submit a batch", f"submit batch.jsonl --date {lent}")
    show(
        "Enter a return late, with its true date",
        f"do discharge-book --accession 1000 --date {returned}",
    )
    show("Call back a past day", f"report budget --as-of {today - timedelta(200)}")
    show("See who had the book last week", f"report loans --as-of {between}")
    show("Trace it", "audit --book 1000")
    show("Prove it all from the log", "verify")
    click.echo(f"\nNext, try: stackroom -L {shlex.quote(str(path))} reports")


def _show(library: Path, heading: str, line: str) -> None:
    click.secho(f"\n# {heading}", bold=True)
    click.echo(f"$ stackroom {line}")
    stackroom.main(["-L", str(library), *shlex.split(line)], standalone_mode=False)
