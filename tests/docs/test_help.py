import click
import pytest
from click.testing import CliRunner

from stackroom.cli.main import stackroom
from stackroom.docs import reference


def everything_under(command, path="stackroom"):
    yield path, command
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from everything_under(command.get_command(context, name), f"{path} {name}")


def test_every_help_has_an_example():
    helps = {path: command.help or "" for path, command in everything_under(stackroom)}
    assert len(helps) > 100
    assert [path for path, text in helps.items() if "Example" not in text] == []


@pytest.mark.parametrize("name", reference.PAGES)
def test_the_reference_is_up_to_date(name):
    stored = (reference.FOLDER / name).read_text()
    assert stored == reference.PAGES[name](), "run `make docs`"


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("ver", "verify"),
        ("do charge-b", "charge-book"),
        ("do charge-book --acc", "--accession"),
        ("report budg", "budget"),
        ("report loans --format x", "xlsx"),
    ],
)
def test_the_shell_completes_verbs_commands_reports_and_options(typed, offered):
    environment = {
        "_STACKROOM_COMPLETE": "bash_complete",
        "COMP_WORDS": f"stackroom {typed}",
        "COMP_CWORD": str(len(typed.split())),
    }
    result = CliRunner().invoke(stackroom, env=environment, prog_name="stackroom")
    assert f"plain,{offered}" in result.stdout.splitlines()
