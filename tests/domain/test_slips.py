from datetime import date

import pytest
from support import commands

from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Command
from stackroom.domain.core.state import Value
from stackroom.domain.slips import SlipDetector

STOCK = """
    2004-01-05 SetLoanRule days=14 fine_per_day=0.25
    2004-01-05 SetLoanRule loan_class=overnight days=1
    2004-01-05 AddPerson person=1 name='Alder, A' category=student
    2004-01-05 AddPerson person=2 name='Birch, B' category=graduate
    2004-01-05 AddBook accession=1 title=Optics price=40 loan_class=3-day
    2004-01-05 AddBook accession=2 title=Algebra loan_class=fiction
    2024-01-01 AddJournal journal=J title=Annals frequency=monthly
    2024-01-01 ChargeBook accession=1 person=1
"""


@pytest.fixture
def clerk(clerk):
    assert clerk.enters(STOCK).warnings == []
    return clerk


def warnings(outcome):
    assert outcome.generation
    return [each.message for each in outcome.warnings]


@pytest.mark.parametrize(
    ("slip", "expected"),
    [
        ("RenewLoan accession=1 due=2062-01-01", "due 2062-01-01 is about 38 years after"),
        ("ChargeBook accession=2 person=1 due=2207-01-18", "183 years after"),
        ("ChargeToPlace accession=2 place=bindery due=2027-01-01", "3 years after"),
        ("SetTerm term=spring last=2062-05-29", "last 2062-05-29"),
        ("CloseDays first=2014-01-01", "10 years before"),
        ("ChangeJournal journal=J expires=2205-12-31", "expires 2205-12-31"),
        ("AddBook accession=3 title=Atlas received=1024-01-01", "1000 years before"),
        ("1026-12-01 AddPerson person=3 name=Cedar", "in the year 1026"),
        ("2014-01-02 ChargeBook accession=2 person=1", "as late as 2024-01-01"),
        ("2023-01-03 ChargeBook accession=2 person=1", "as late as 2024-01-01"),
        ("AddPerson person=3 name=Cedar category=studnet", "'studnet' is new, and 'student'"),
        ("ChangePerson person=2 category=Student", "'Student' is new, and 'student'"),
        ("ChargeToGuest accession=2 name=Cedar category=students", "and 'student'"),
        ("SetBorrowingLimits category=gradute max_loans=3", "and 'graduate'"),
        ("SetLoanRule loan_class=fictoin days=7", "and 'fiction'"),
        ("ChangeBook accession=2 loan_class=overnite", "and 'overnight'"),
        ("SetLoanRule loan_class=weekly days=7 fine_per_day=25", "25.00 a day is unusually high"),
        ("SetLoanRule days=14 fine_per_day=2.50", "far above the 0.25"),
        ("DeclareLost accession=1 replacement=400", "400.00 is far from the price"),
        ("DeclareLost accession=1 replacement=4", "4.00 is far from the price"),
    ],
)
def test_a_likely_slip_is_accepted_with_one_warning(clerk, slip, expected):
    (warning,) = warnings(clerk.enters(slip))
    assert expected in warning


def test_ordinary_work_gets_no_warning(clerk):
    outcome = clerk.enters("""
        2023-03-01 ChargeBook accession=2 person=2
        RenewLoan accession=1 due=2025-06-30
        SetTerm term=far last=2028-05-31
        SetPattern journal=J first_date=1869-11-04 volume=1 number=1 per_volume=12
        AddBook accession=3 title=Atlas ordered=1961-02-01 received=1961-05-01 loan_class=7-day
        AddBook accession=4 title=Lives loan_class=nonfiction
        AddPerson person=3 name=Cedar category=postgraduate
        AddPerson person=4 name=Damson category=student
        SetLoanRule loan_class=overnight days=1 fine_per_day=5
        DeclareLost accession=1 replacement=75
        DeclareLost accession=2 replacement=0
    """)
    assert warnings(outcome) == []


def test_a_past_entered_in_order_is_questioned_once_at_its_start(clerk):
    assert len(warnings(clerk.enters("2010-02-01 ChargeBook accession=2 person=1"))) == 1
    for entry in (
        "2010-02-10 DischargeBook accession=2",
        "2024-01-02 AddPerson person=3 name=Cedar",
        "2010-05-01 ChargeBook accession=2 person=2",
    ):
        assert warnings(clerk.enters(entry)) == []


def test_a_wrong_year_is_noticed_just_after_entering_older_records(clerk):
    clerk.enters("AddPerson person=3 name=Cedar\nAddBook accession=3 title=Atlas", "2012-01-05")
    assert len(warnings(clerk.enters("2013-12-01 ChargeBook accession=3 person=3"))) == 1


def test_a_slip_that_was_undone_is_questioned_again(clerk, library):
    slip = "2014-01-02 ChargeBook accession=2 person=1\nAddPerson person=3 name=C category=studnet"
    library.undo(generation=clerk.enters(slip).generation, reason="Mistyped")
    assert len(warnings(clerk.enters(slip))) == 2


def test_an_import_may_be_old(clerk, library, tmp_path):
    (tmp_path / "people.csv").write_text("ID,Name\n3,Cedar\n4,Damson\n")
    outcome = library.import_files("people", tmp_path / "people.csv", date="1998-01-01")
    assert (outcome.accepted, warnings(outcome)) == (2, [])


def test_a_batch_full_of_one_slip_gets_a_few_warnings_each_with_its_line(clerk):
    outcome = clerk.enters("\n".join(f"SetTerm term={n} last=2062-05-29" for n in range(20)))
    assert [each.line for each in outcome.warnings] == [1, 2, 3, 4, 5]
    assert "no more warnings" in outcome.warnings[-1].message


def test_a_misspelling_is_noticed_within_a_batch_and_in_a_dry_run(library):
    people = (
        f"AddPerson person={n} name={c} category={c}" for n, c in enumerate(["staff", "staf"])
    )
    outcome = library.submit(commands("\n".join(people)), dry_run=True)
    assert [each.line for each in outcome.warnings] == [2]


@pytest.mark.parametrize(
    ("entry", "change", "count"),
    [
        ("RenewLoan accession=1 due=2024-02-01", {"due": "2062-02-01"}, 1),
        ("RenewLoan accession=1 due=2062-02-01", {"due": "2024-02-01"}, 0),
        ("ChargeBook accession=2 person=1", {"date": "2014-01-01"}, 1),
        ("2014-01-01 ChargeBook accession=2 person=1", {"date": "2024-01-01"}, 0),
        ("AddPerson person=3 name=Cedar", {"category": "studnet"}, 1),
        ("AddPerson person=3 name=Cedar category=studnet", {"category": "student"}, 0),
        ("DeclareLost accession=1", {"replacement": "400"}, 1),
    ],
)
def test_a_correction_is_checked_as_a_command_is(clerk, library, entry, change, count):
    generation = clerk.enters(entry).generation
    outcome = library.correct(generation=generation, set=change, reason="Mistyped")
    assert len(warnings(outcome)) == count


def test_the_dates_of_a_new_command_are_checked_without_more_code():
    class Instalment(Value):
        payable: Day

    class PayByInstalments(Command):
        instalments: tuple[Instalment, ...]

    today = date(2024, 1, 1)
    instalments = (Instalment(date(2024, 6, 1)), Instalment(date(2044, 1, 1)))
    command = PayByInstalments(instalments=instalments, date=today)
    assert SlipDetector(None, today, list).warnings(command) == [
        "payable 2044-01-01 is about 20 years after 2024-01-01; check the year"
    ]
