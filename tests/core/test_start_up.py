"""A process imports only what it uses, and finds all that it would by importing everything."""

import subprocess
import sys

import pytest

from stackroom.domain import vocabulary
from stackroom.projections import subjects
from stackroom.projections.projection import steps_for
from stackroom.projections.sources import import_mentioning

LISTING_MODULES = """
import atexit, sys
from stackroom.cli.main import main
atexit.register(lambda: print(*sys.modules, file=sys.stderr))
main()
"""
HEAVY = (
    *("babel", "cryptography", "jinja2", "litestar", "openpyxl", "psycopg", "pymarc"),
    *("stdnum", "typst", "stackroom.domain.journals", "stackroom.domain.orders", "stackroom.web"),
)


def run(clerk, line):
    """What the program printed, and the modules that it imported."""
    command = [sys.executable, "-c", LISTING_MODULES, "-L", clerk.library.path, *line.split()]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return done.stdout, done.stderr.split()


@pytest.mark.lmdb
def test_charging_a_book_and_listing_loans_import_no_other_subject_and_nothing_heavy(clerk):
    clerk.enters("AddPerson person=12 name=Ada\nAddBook accession=7 title=Optics")
    said, modules = run(clerk, "do charge-book --accession 7 --person 12")
    assert "Charged book 7 (Optics) to person 12 (Ada)" in said
    unused = (*HEAVY, "stackroom.projections.reports", "stackroom.commands.readers")
    assert [name for name in modules if name.startswith(unused)] == []
    said, modules = run(clerk, "report loans")
    assert "Optics" in said
    assert [name for name in modules if name.startswith(HEAVY)] == []


def test_a_record_of_a_subject_that_was_not_imported_is_still_named(clerk):
    clerk.enters("AddFund fund=PHYS name=Physics")
    script = (
        "import sys\n"
        "from stackroom.commands.api.base import Opened\n"
        "from stackroom.projections.names import Namer\n"
        "print(Opened(sys.argv[1])._workspace.read(lambda each: Namer(each.tables)(1)))"
    )
    said = subprocess.check_output([sys.executable, "-c", script, clerk.library.path], text=True)
    assert said == "fund PHYS (Physics)\n"


def test_searching_the_source_finds_every_step_of_every_event():
    declared = [pair for each in vocabulary.modules_in(subjects) for pair in each.projection.steps]
    for event in vocabulary.events().values():
        assert steps_for(event) == [step for on, step in declared if issubclass(event, on)]


def test_searching_the_source_finds_the_one_module_of_each_command():
    for name, command in vocabulary.commands().items():
        found = import_mentioning("domain", f"class {name.lower()}", any_case=True)
        assert command.__module__ in [module.__name__ for module in found]
