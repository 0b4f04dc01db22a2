"""Each command and report is declared once, so each declaration must be complete."""

import inspect
import re
from collections import Counter
from pathlib import Path

import pytest

import stackroom
from stackroom.commands.lines import kebab
from stackroom.domain.core.shapes import fields_of
from stackroom.projections.dispatch import COMMANDS, EVENTS
from stackroom.projections.reports.index import ALL_REPORTS

# Options of `do`, `report` and `Library` that a field would collide with.
TAKEN_BY_DO = {"type", "id", "operator", "dry_run", "format", "help"}
TAKEN_BY_REPORT = {"as_of", "generation", "issue", "operator", "format", "output", "help"}
TAKEN_BY_REPORT |= {"to", "from_date", "to_date", "from_generation", "to_generation"}


@pytest.mark.parametrize("name", sorted(COMMANDS))
def test_a_command_has_help_an_event_and_an_example_that_parses(name, run):
    command = COMMANDS[name]
    assert command.__doc__
    assert name in EVENTS
    assert not TAKEN_BY_DO & {field.name for field in fields_of(command)}
    assert f"stackroom do {kebab(name)}" in run(f"do {kebab(name)} --help").stdout
    # A day to come is refused after the fields are read and before any record is looked for.
    outcome = run.json(f"do {kebab(name)} {command.example} --date 2999-01-01", status=1)
    assert [refusal["code"] for refusal in outcome["refused"]] == ["future-date"]


def test_a_field_that_names_a_person_is_marked_personal():
    for name, command in COMMANDS.items():
        for field in fields_of(command):
            if field.name in ("person", "people", "requester", "borrower"):
                assert field.shape.personal, (name, field.name)


def test_every_report_has_help_and_options_of_its_own():
    for report in ALL_REPORTS.values():
        assert inspect.getdoc(report.rows), report.name
        assert not TAKEN_BY_REPORT & {field.name for field in fields_of(report.options)}


def test_every_field_and_every_option_has_help():
    declared = {**COMMANDS, **{name: report.options for name, report in ALL_REPORTS.items()}}
    fields = ((name, field) for name, struct in declared.items() for field in fields_of(struct))
    unexplained = [(name, x.name) for name, x in fields if not x.help and x.name != "date"]
    assert unexplained == [], "annotate it with Meta(description=...)"


def test_no_two_classes_share_a_name():
    root = Path(stackroom.__file__).parent
    folders = [
        "cli",
        "commands",
        "domain",
        "formats",
        "history",
        "projections",
        "services",
        "store",
        "web",
    ]
    sources = (path.read_text() for folder in folders for path in (root / folder).rglob("*.py"))
    names = Counter(name for text in sources for name in re.findall(r"(?m)^class ([A-Z]\w*)", text))
    assert [name for name, count in names.items() if count > 1] == []
