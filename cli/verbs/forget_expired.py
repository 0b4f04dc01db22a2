"""`stackroom forget-expired`."""

from typing import Any

import click

from stackroom.cli.context import open_library, operator_option, text_or_json
from stackroom.cli.output import print_json
from stackroom.formats.writing.cells import one_line


@click.command("forget-expired")
@click.option(
    "--days", type=int, required=True, metavar="N", help="How long ago the cards must have expired."
)
@click.option("--dry-run", is_flag=True, help="List who would be forgotten, but forget nobody.")
@operator_option
@text_or_json
def verb(output_format: str, **options: Any) -> None:
    """Forget everyone whose card expired more than N days ago.

    This cannot be undone. Anyone who still has a book, a hold or a balance is listed and kept.

    \b
    Example:
      stackroom forget-expired --days 365 --dry-run
    """
    result = open_library().forget_expired(**options)
    if output_format == "json":
        print_json(result)
        return
    done = "would be forgotten" if options["dry_run"] else "forgotten"
    for card in result.cards:
        fate = f"kept: {card.kept_because}" if card.kept_because else done
        click.echo(one_line(f"{card.person} ({card.name}), expired {card.expired}: {fate}"))
    kept = sum(bool(card.kept_because) for card in result.cards)
    click.echo(f"{len(result.cards) - kept:,} {done}, {kept:,} kept.")
