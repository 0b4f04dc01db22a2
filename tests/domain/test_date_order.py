"""A step that builds on another cannot be dated before it."""

import pytest
from transcripts import play

ISSUE = "journal=J volume=5 number=1"
ROUTE = "journal=J copy=1"
RECORDS = """
    AddPerson person=1 name='Alder, A'
    AddBook accession=1 title=Optics
    AddBook accession=2 title=Algebra
    AddSupplier supplier=V name='Example Books' kind=vendor
    AddFund fund=A name=Art
    AllocateFund fund=A amount=100
    AddJournal journal=J title='Plasma Letters' frequency=monthly expires=2024-12-31
    AddCountry country=1 name=Canada
    AddSubjectGroup subject_group=1 name=Geology
    AddSubject subject=1 heading=Optics
    AddSeries series=1 heading=Primers
    AddCrossReference heading=Light subject=1
    AddJournalPayment journal=J amount=10
    PlaceOrder title=Botany vendor=V fund=A price=10 copies=5
"""
# Each of these replaces what the same command set before.
SETTINGS = [
    "ChangeLibrary email=desk@example.org",
    "ChangeCountry country=1 name=Peru",
    "ChangeSupplier supplier=V name='Other Books'",
    "ChangeSubject subject=1 heading=Lenses",
    "ChangeSeries series=1 heading=Readers",
    "ChangeCrossReference cross_reference=1 heading=Rays",
    "SetBorrowingLimits category=student max_loans=5",
    "SetLoanRule days=14",
    "SetTerm term=spring last=2024-06-01",
    "ChangeFund fund=A name=Arts",
    "SetOrderPolicy claim_days=60",
    "ChangeOrder order=1 price=11",
    "ChangeJournal journal=J copies=2",
    "ChangeSubscription journal=J expires=2024-11-30",
    "ChangeSubjectGroup subject_group=1 name=Rocks",
    "ChangeJournalPayment payment=1 amount=11",
    "SetPattern journal=J first_date=2024-01-15 volume=5 number=1 per_volume=12",
    "SetReminderWording subject=Claim",
    "SetTransitDays delivery=post days=5",
    "SetGraceDays frequency=monthly days=5",
]
# Each step builds on the one before it.
SEQUENCES = {
    "loan": [
        "ChargeBook accession=1 person=1",
        "RenewLoan accession=1",
        "DischargeBook accession=1",
        "UndoDischarge accession=1",
    ],
    "hold": [
        "PlaceHold accession=1 person=1",
        "FillHold accession=1",
        "CancelHold accession=1 person=1",
        "PlaceHold accession=1 person=1",
    ],
    "rule": ["SetLoanRule days=14", "DeleteLoanRule"],
    "term": ["SetTerm term=spring last=2024-06-01", "CarryLoans term=spring"],
    "person": ["DeletePerson person=1", "ForgetPerson person=1"],
    "book": [
        "AddBook accession=3 copy_of=1",
        "DeleteBook accession=3",
        "AddBook accession=3 title=Geology",
    ],
    "claim": ["ClaimOrder order=1", "ClaimOrder order=1"],
    "order": [
        "ReceiveOrder order=1 invoice=I1 cost=10 copies=1",
        "ReceiveOrder order=1 invoice=I2 cost=10 copies=1",
        "ShelveOrder order=1 copies=1",
        "UndoReceipt order=1",
    ],
    "missing issue": [
        f"MarkIssueMissing {ISSUE}",
        f"UnmarkIssueMissing {ISSUE}",
        f"MarkIssueMissing {ISSUE}",
    ],
    "routing": [
        f"AddDistribution {ROUTE} people=1",
        f"DeleteDistribution {ROUTE}",
        f"AddDistribution {ROUTE} people=1",
        f"DeleteDistribution {ROUTE}",
        "ChangeJournal journal=J reference_only=yes",
    ],
    "title": ["RetitleJournal journal=J title=Sparks", "RetitleJournal journal=J title=Arcs"],
    "subscription": [
        "RenewSubscription journal=J expires=2025-12-31",
        "ExtendSubscription journal=J issues=1",
        "DeleteSubscription journal=J",
    ],
    "back volumes": [
        "AddBackVolumes journal=J first_volume=1",
        "DeleteBackVolumes journal=J first_volume=1",
    ],
}


@pytest.fixture
def clerk(clerk):
    clerk.enters(RECORDS)
    return clerk


def test_a_setting_cannot_be_changed_for_a_day_before_its_last_change(clerk):
    for day, setting in enumerate(SETTINGS, 3):
        play(
            clerk,
            f"""
            2024-02-{day:02} {setting}
            2024-02-{day - 1:02} {setting} -> refused out-of-order
        """,
        )


@pytest.mark.parametrize("subject", SEQUENCES)
def test_a_step_cannot_be_dated_before_the_one_that_it_builds_on(clerk, subject):
    first, *later = SEQUENCES[subject]
    clerk.enters(first, date="2024-02-11")
    for day, step in enumerate(later, 11):
        play(
            clerk,
            f"""
            2024-02-{day - 1} {step} -> refused out-of-order
            2024-02-{day + 1} {step}
        """,
        )


def test_copies_are_undone_together_only_after_the_last_of_them_came(clerk):
    play(
        clerk,
        f"""
        ChangeJournal journal=J copies=2
        2024-02-01 ReceiveIssue {ISSUE} copy=1
        2024-02-10 ReceiveIssue {ISSUE} copy=2
        2024-02-09 UndoCheckIn {ISSUE} -> refused out-of-order
        2024-02-10 UndoCheckIn {ISSUE}
        2024-02-05 ReceiveIssue {ISSUE} part=A
    """,
    )


def test_a_check_in_dated_before_the_undoing_of_a_wrong_one_still_stands_afterwards(clerk):
    play(
        clerk,
        f"""
        2024-02-01 ReceiveIssue {ISSUE}
        2024-02-02 ReceiveIssue journal=J volume=5 number=2
        2024-02-10 UndoCheckIn {ISSUE}
        2024-02-05 ReceiveIssue {ISSUE}
    """,
    )
    assert clerk.reads("issues", "received", as_of="2024-02-11") == ["2024-02-05", "2024-02-02"]


def test_an_invoice_line_can_be_entered_again_only_from_the_day_on_which_it_was_undone(clerk):
    invoice = "RecordInvoice vendor=V fund=A invoice=I1 line=1 amount=10"
    play(
        clerk,
        f"""
        ReceiveOrder order=1 invoice=I1 line=1 cost=10
        2024-02-10 UndoReceipt order=1
        2024-02-09 {invoice} -> refused out-of-order
        2024-02-10 {invoice}
    """,
    )


def test_a_step_that_was_taken_back_frees_its_date_and_leaves_other_changes_alone(clerk):
    play(
        clerk,
        """
        2024-02-10 ChargeBook accession=1 person=1
        2024-02-10 ChangeBook accession=1 year=2020
        2024-02-10 UndoCharge accession=1
        2024-02-05 ChargeBook accession=1 person=1 -> says Charged
        2024-02-20 DischargeBook accession=1
        2024-02-20 ChangeBook accession=1 edition=Second
        2024-02-20 UndoDischarge accession=1
        2024-02-15 DischargeBook accession=1 -> says Discharged
        2024-02-01 ReceiveOrder order=1 invoice=I1 cost=10 copies=1
        2024-02-01 ClaimOrder order=1
        2024-02-10 UndoReceipt order=1
        2024-02-05 ReceiveOrder order=1 invoice=I2 cost=50 -> says 5 copies
    """,
    )
    assert (2020, "Second") in clerk.reads("book-01", "year edition")


def test_a_first_copy_stands_alone_again_only_once_its_later_copies_have_gone(clerk):
    play(
        clerk,
        """
        AddBook accession=3 copy_of=1
        MoveCopy accession=1 copy_of=2
        2024-02-10 DeleteBook accession=3
        2024-02-09 MoveCopy accession=1 -> refused out-of-order
        2024-02-10 MoveCopy accession=1
    """,
    )


def test_fiscal_years_close_in_order_even_when_nothing_is_posted(library):
    assert library.do("CloseYear", date="2024-02-10").refused == []
    (refusal,) = library.do("CloseYear", date="2024-02-09").refused
    assert refusal.code == "out-of-order"
