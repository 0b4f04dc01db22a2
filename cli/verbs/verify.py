"""`stackroom verify`."""

import click

from stackroom.cli.context import open_library, text_or_json
from stackroom.cli.output import print_json


@click.command("verify")
@text_or_json
def verb(output_format: str) -> None:
    """Check the hash chain, replay the log and compare the projections.

    \b
    Example:
      stackroom verify
    """
    result = open_library().verify()
    if output_format == "json":
        print_json(result)
    elif result.ok:
        click.echo(f"Verified {result.events:,} events up to generation {result.generation}.")
        click.echo(f"Head hash: {result.head}")
    else:
        click.echo("\n".join(f"FAILED: {problem}" for problem in result.problems))
    if not result.ok:
        raise click.exceptions.Exit(1)
