"""`stackroom do`: a subcommand for each of the domain's commands."""

import inspect
from typing import Any

import click

from stackroom.cli.batch_listing import print_outcome
from stackroom.cli.context import open_library, operator_option, text_or_json
from stackroom.cli.fields import options_for, take_fields
from stackroom.cli.wording import help_text
from stackroom.commands.lines import command_named, kebab
from stackroom.domain.core.messages import Command, Refusal
from stackroom.projections.dispatch import COMMANDS


def _subcommand(command: type[Command]) -> click.Command:
    name = kebab(command.__name__)
    example = f"\b\nExample:\n  stackroom do {name} {command.example}"

    @click.command(
        name, help=f"{help_text(inspect.getdoc(command))}\n\n{example}", params=options_for(command)
    )
    @click.option("--id", metavar="TEXT", help="Makes it safe to give this command twice.")
    @click.option("--dry-run", is_flag=True, help="Check it and write nothing.")
    @operator_option
    @text_or_json
    def run(output_format: str, **values: Any) -> None:
        fields = take_fields(values)
        outcome = open_library().do(command.__name__, **fields, **values)
        print_outcome(outcome, output_format, numbered=False)

    return run


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(map(kebab, COMMANDS))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        try:
            return _subcommand(command_named(cmd_name))
        except Refusal as refusal:
            if ctx.resilient_parsing:
                return None
            raise click.UsageError(refusal.message, ctx) from None


@click.group("do", cls=Commands)
def verb() -> None:
    """Give one command, as one generation.

    \b
    Example:
      stackroom do charge-book --accession 7 --person 12
    """
