import json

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


def test_every_option_of_every_verb_has_help():
    """The fields of commands and reports are declared, and checked, with the domain."""
    bare = [
        f"{path} {each.opts[0]}"
        for path, command in everything_under(stackroom)
        for each in command.params
        if isinstance(each, click.Option) and not each.name.startswith("field_") and not each.help
    ]
    assert bare == []


@pytest.mark.parametrize(
    ("line", "heading", "entry"),
    [
        ("do --help", "Loans:", "charge-book"),
        ("do --help", "People:", "add-person"),
        ("report --help", "Books:", "book-05, shelf-list"),
        ("reports", "== Books ==", "book-05, shelf-list"),
    ],
)
def test_commands_and_reports_are_listed_by_subject(line, heading, entry):
    printed = CliRunner().invoke(stackroom, line.split()).stdout
    assert entry in printed.partition(f"{heading}\n")[2].partition("\n\n")[0]


def test_scripts_get_the_reports_by_name_with_their_subjects():
    rows = json.loads(CliRunner().invoke(stackroom, ["reports", "--format", "json"]).stdout)["rows"]
    assert rows == sorted(rows, key=lambda row: row["report"])
    shelf_list = {"report": "book-05", "aliases": ["shelf-list"], "title": "Shelf list"}
    assert shelf_list | {"subject": "Books"} in rows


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
