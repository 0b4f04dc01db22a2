"""`Library` does what docs/python.md says."""

import inspect
import json
import re
from pathlib import Path

import click
import pytest

from stackroom import Library
from stackroom.cli.main import stackroom
from stackroom.domain.kinds import REGISTERS

ROOT = Path(__file__).parents[2]
METHODS = re.findall(
    r"^\| `(?:Library\.)?(\w+)\(.*\)` \|([^|]*)\| ?`?([a-z ]*)`? \|",
    (ROOT / "docs" / "python.md").read_text(),
    re.MULTILINE,
)
INTERNAL = {"authorise", "progress"}
# The options that the page says are passed in another way, or not at all.
EXCEPTIONS = {
    "do": {"id"},
    "import": {"from", "again"},
    "diff": {"from", "to"},
    "audit": {"from", "to", *(kind.replace("-", "_") for kind in REGISTERS)},
    "search": {"people"},
    "verify": {"report"},
}


def options_of(verb):
    command = stackroom
    for word in {"do": "do add-fund", "report": "report people", "diff": "diff people"}.get(
        verb, verb
    ).split():
        command = command.get_command(click.Context(command), word)
    return {
        max(each.opts, key=len).lstrip("-").replace("-", "_")
        for each in command.params
        if isinstance(each, click.Option) and not each.name.startswith("field_")
    }


def test_the_table_of_methods_is_found():
    assert {"create", "undo", "submit", "export_events"} <= {name for name, _, _ in METHODS}


@pytest.mark.parametrize(("method", "listed", "verb"), METHODS, ids=[row[0] for row in METHODS])
def test_a_method_takes_the_listed_keywords_and_its_verbs_options(method, listed, verb):
    parameters = inspect.signature(getattr(Library, method)).parameters.values()
    keywords = {each.name for each in parameters if each.kind is each.KEYWORD_ONLY} - INTERNAL
    assert set(re.findall(r"\w+", listed)) == keywords
    if verb:
        printing = {"format", "output", "paper"}
        assert options_of(verb) - printing - EXCEPTIONS.get(verb, set()) <= keywords


def test_a_report_is_verified_from_a_path_bytes_a_reference_or_parsed_json(
    clerk, library, run, tmp_path
):
    clerk.enters("AddPerson person=12 name='Example, Ada'")
    reference, path = library.report("people", issue=True).reference, tmp_path / "people.csv"
    run(f"reprint {reference} -o {path}")
    parsed = run.json("report people")
    for saved in (path, str(path), ("people.csv", path.read_bytes()), reference, parsed):
        assert library.verify_report(saved).status == "matches", saved
    forged_file = ("people.csv", path.read_bytes().replace(b"Ada", b"Eve"))
    for saved in (forged_file, json.loads(json.dumps(parsed).replace("Ada", "Eve"))):
        assert library.verify_report(saved).status == "differs", saved


def test_submitting_a_deck_can_issue_the_reports_that_it_asks_for(library):
    decks = ROOT / "examples" / "decks"
    assert library.submit_files(decks / "jurn-load.deck", date="1974-01-15").refused == []
    assert library.submit_files(decks / "jurn-reports.deck").issued == []
    issued = library.submit_files(decks / "jurn-reports.deck", issue=True).issued
    assert {"routing-slips", "renewals"} <= {library.reprint(each).report for each in issued}
    assert all(library.verify_report(each).ok for each in issued)
