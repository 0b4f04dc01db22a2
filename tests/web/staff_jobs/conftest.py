"""The first hour of the library. Each test then keeps to books and readers of its own."""

import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest
from catalogue_servers import marc
from librarian import DESK, PASSWORD, Librarian, chromium, day
from openpyxl import Workbook

# Their barcodes run from 39001, and are in a field that no known system uses.
TITLES = (
    "Anvils", "Bellows", "Crucibles", "Dynamos", "Escapements", "Flywheels", "Gaskets",
    "Hinges", "Ingots", "Jigs", "Kilns", "Lathes", "Levers", "Magnets", "Nozels",
)  # fmt: skip
STAFF = (
    ("Badge", "Name", "Dept"),
    ("0042", "Okafor, Ada", "Optics"),
    ("0107", "Müller, Zoë", "Metals"),
    ("0230", "Sample, Bo", "Metals"),
    ("0311", "Tardy, Cy", "Optics"),
    ("0312", "Slow, Di", "Optics"),
    ("0400", "Twice, Ed", "Stores"),
    ("0401", "Twice, Ed", "Stores"),
)
LOANS = f"""Barcode,Card number,Date lent,Due date
39005,0311,{day(-18)},{day(-4)}
39006,0312,{day(-20)},{day(-6)}
"""


@contextmanager
def started(folder):
    line = [sys.executable, "-m", "stackroom", "start", "--no-browser", "--port=0"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(line, cwd=folder, **pipes) as server:
        try:
            yield server.stdout.readline().split()[-1]
        finally:
            server.send_signal(signal.SIGINT)
        assert "Traceback" not in server.communicate(timeout=30)[1]


def answer_the_first_page(librarian):
    librarian.fills_in(
        {
            "Name of the library": "Example Institute",
            "Currency": "Euro (EUR)",
            "Time zone": "UTC",
            "Remember who borrowed a book for": "For good",
            "Name to sign in with": "ada",
            "Password": PASSWORD,
            "Password again": PASSWORD,
        }
    )
    librarian.sees_no_fault()
    librarian.presses("Create the library")
    librarian.sees("First steps", "signed in as ada")


def set_the_loan_rule(librarian):
    librarian.presses("Set loan rules", "Edit")
    librarian.fills_in(
        {"Loan period in days": "14", "Renewals allowed": "2", "Fine per day": "0.25"}
    )
    librarian.presses("Save")
    librarian.sees("14 days", "0.25 a day")


def import_the_catalogue(librarian, file):
    fields = "001 {0}\n05000$aTJ{0}\n1001 $aWright, Wil.\n24510$a{1}.\n650 0$aTools.\n999   $i{2}"
    records = (
        marc("am", fields.format(number, title, 39000 + number))
        for number, title in enumerate(TITLES, 1)
    )
    file.write_bytes(b"".join(each.as_marc() for each in records))
    librarian.tries_to_import(file)
    librarian.row("39001").get_by_role("combobox").select_option(label="Barcode")
    librarian.fills_in({"Date": day(-30)})
    librarian.presses("Try again", "Import")
    librarian.sees("15 added", "0 refused")


def import_the_staff(librarian, file):
    workbook = Workbook()
    for row in STAFF:
        workbook.active.append(row)
    workbook.save(file)
    librarian.tries_to_import(file)
    librarian.fills_in(
        {"Badge goes into": "Card number", "Dept goes into": "Location", "Date": day(-30)}
    )
    librarian.sees_no_fault()
    librarian.presses("Try again", "Import")
    librarian.sees("7 added", "0 refused")
    librarian.sees_no_fault()


def import_the_overdue_loans(librarian, file):
    file.write_text(LOANS)
    librarian.tries_to_import(file)
    librarian.presses("Import")
    librarian.sees("2 added", "0 refused")


@pytest.fixture(scope="package")
def window(tmp_path_factory):
    files = tmp_path_factory.mktemp("files")
    with chromium() as browser, started(tmp_path_factory.mktemp("empty")) as address:
        window = browser.new_context(base_url=address, viewport=DESK)
        window.add_init_script("window.print = () => { window.printed = true }")
        with window.new_page() as page:
            page.goto("/")
            librarian = Librarian(page)
            answer_the_first_page(librarian)
            set_the_loan_rule(librarian)
            import_the_catalogue(librarian, files / "catalogue.mrc")
            import_the_staff(librarian, files / "staff.xlsx")
            import_the_overdue_loans(librarian, files / "loans.csv")
        yield window


@pytest.fixture
def librarian(window):
    faults = []
    with window.new_page() as page:
        page.on("pageerror", lambda error: faults.append(error))
        page.goto("/")
        yield Librarian(page)
    assert faults == []
