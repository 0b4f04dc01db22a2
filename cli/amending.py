"""What `undo` and `correct` share: their options, and the listing of what they did."""

from collections.abc import Callable
from typing import TypeVar

import click

from stackroom.cli.batch_listing import print_outcome
from stackroom.cli.context import operator_option, text_or_json
from stackroom.commands.outcome import AmendmentOutcome
from stackroom.store.log.clock import printable

F = TypeVar("F", bound=Callable[..., object])

MOST_LISTED = 50
_OPTIONS = (
    click.option(
        "--reason",
        required=True,
        metavar="TEXT",
        help="Why the change is made. This is kept permanently, so do not name readers.",
    ),
    click.option("--dry-run", is_flag=True, help="Show what would change, but save nothing."),
    operator_option,
    text_or_json,
)


def amendment_options(verb: F) -> F:
    for option in reversed(_OPTIONS):
        verb = option(verb)
    return verb


def print_amendment(outcome: AmendmentOutcome, output_format: str) -> None:
    if output_format != "json":
        if outcome.refused:
            _print_some(
                "Dependent entries:",
                [f"{x.position} {x.date} {x.sentence}" for x in outcome.dependents],
            )
        _print_some(
            "In today's reports:",
            [f"{x.report}: {x.change} {x.row}: {x.detail}" for x in outcome.effects],
        )
    print_outcome(outcome, output_format, numbered=False)


def _print_some(heading: str, lines: list[str]) -> None:
    if lines:
        click.echo(heading)
        for line in lines[:MOST_LISTED]:
            click.echo(f"  {printable(line)}")
    if len(lines) > MOST_LISTED:
        click.echo(f"  ... and {len(lines) - MOST_LISTED:,} more, which --format json lists.")
