"""A process imports a heavy library only when it uses it."""

import subprocess
import sys

import pytest

LISTING_MODULES = """
import atexit, sys
from stackroom.cli.main import main
atexit.register(lambda: print(*sys.modules, file=sys.stderr))
main()
"""
HEAVY = (
    *("babel", "cryptography", "jinja2", "litestar", "openpyxl", "psycopg", "pymarc"),
    *("eventsourcing.application", "stdnum", "typst", "stackroom.web"),
)


def run(clerk, line):
    """What the program printed, and the modules that it imported."""
    command = [sys.executable, "-c", LISTING_MODULES, "-L", clerk.library.path, *line.split()]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return done.stdout, done.stderr.split()


@pytest.mark.lmdb
def test_charging_a_book_and_listing_loans_import_nothing_heavy(clerk):
    clerk.enters("AddPerson person=12 name=Ada\nAddBook accession=7 title=Optics")
    said, modules = run(clerk, "do charge-book --accession 7 --person 12")
    assert "Charged book 7 (Optics) to person 12 (Ada)" in said
    unused = (*HEAVY, "stackroom.projections.reports.index", "stackroom.formats.reading.table")
    assert [name for name in modules if name.startswith(unused)] == []
    said, modules = run(clerk, "report loans")
    assert "Optics" in said
    assert [name for name in modules if name.startswith(HEAVY)] == []
