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
from stackroom.projections.dispatch import COMMANDS, ROUTES


def _subcommand(command: type[Command]) -> click.Command:
    name = kebab(command.__name__)
    example = f"\b\nExample:\n  stackroom do {name} {command.example}"

    @click.command(
        name, help=f"{help_text(inspect.getdoc(command))}\n\n{example}", params=options_for(command)
    )
    @click.option(
        "--id",
        metavar="TEXT",
        help="A reference of your own. If the command is sent again with it, nothing changes.",
    )
    @click.option("--dry-run", is_flag=True, help="Check the command, but save nothing.")
    @operator_option
    @text_or_json
    def run(output_format: str, **values: Any) -> None:
        fields = take_fields(values)
        outcome = open_library().do(command.__name__, **fields, **values)
        print_outcome(outcome, output_format, numbered=False)

    return run


def _summary(command: type[Command]) -> str:
    """The first paragraph of its help."""
    return " ".join(help_text(inspect.getdoc(command)).partition("\n\n")[0].split())


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(map(kebab, COMMANDS))

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for subject, routes in ROUTES.items():
            commands = [route.command for route in routes if not route.own]
            with formatter.section(subject):
                formatter.write_dl(sorted((kebab(x.__name__), _summary(x)) for x in commands))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        try:
            return _subcommand(command_named(cmd_name))
        except Refusal as refusal:
            if ctx.resilient_parsing:
                return None
            raise click.UsageError(refusal.message, ctx) from None


@click.group("do", cls=Commands)
def verb() -> None:
    """Run one command, such as lending a book.

    Add --help after the name of a command to see its options.

    \b
    Example:
      stackroom do charge-book --accession 7 --person 12
    """
