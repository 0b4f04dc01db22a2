"""Mistakes at the loan desk, and what the reports say once they are undone or corrected."""

import pytest
from history.rig import traces

from stackroom import Library

STOCK = """
    AddPerson person=P1 name='Alder, Ann' category=student
    AddPerson person=P2 name='Birch, Bo'
    AddPerson person=P3 name='Cedar, Cy'
    SetLoanRule days=14 fine_per_day=0.25
    AddBook accession=1 title='Cold Atoms' price=40
    AddBook accession=2 title='Warm Atoms' price=30
"""
CHARGE = "2024-02-01 ChargeBook accession=1 person=P1"  # Due on 15 February.
LATE_RETURN = "2024-03-06 DischargeBook accession=1"  # 20 days late, so the fine is 5.00.


@pytest.fixture
def library(tmp_path, log_url):
    """An empty library, in place of this folder's usual one. It must still verify at the end."""
    with Library.create(tmp_path / "library", log=log_url) as library:
        yield library
        assert library.verify().problems == []


@pytest.fixture
def clerk(clerk):
    clerk.enters(STOCK, date="2014-01-06")
    return clerk


def undo(clerk, entry, **options):
    outcome = clerk.library.undo(generation=entry.generation, reason="A slip", **options)
    assert outcome.refused == []
    return outcome


def correct(clerk, entry, **changes):
    outcome = clerk.library.correct(generation=entry.generation, set=changes, reason="A slip")
    assert outcome.refused == []
    return outcome


def owed(clerk, as_of="2024-12-31", **options):
    return dict(clerk.reads("fines", "person owed", as_of=as_of, **options))


def loans(clerk, **options):
    return clerk.reads("loans", "accession person due", **options)


# Wrong dates.


@pytest.mark.parametrize("way", ["UndoDischarge", "undo", "correct"])
def test_a_return_entered_with_too_late_a_date_gets_its_true_one(clerk, way):
    clerk.enters("2024-11-01 ChargeBook accession=1 person=P1")
    wrong = clerk.enters("2024-12-20 DischargeBook accession=1")
    if way == "correct":
        correct(clerk, wrong, date="2024-11-14")
    else:
        if way == "undo":
            undo(clerk, wrong)
        else:
            clerk.enters("2024-12-21 UndoDischarge accession=1")
        clerk.enters("2024-11-14 DischargeBook accession=1")
    assert owed(clerk) == {}
    assert loans(clerk, as_of="2024-11-13") == [("1", "P1", "2024-11-15")]
    assert loans(clerk, as_of="2024-11-14") == []
    assert clerk.reads("discharges", "accession fine", as_of="2024-11-14") == [("1", "0.00")]
    assert clerk.reads("discharges", "accession", as_of="2024-12-20") == []
    assert owed(clerk, generation=wrong.generation) == {"P1": "8.75"}


@pytest.mark.parametrize("way", ["UndoCharge", "correct"])
def test_a_charge_entered_with_too_late_a_date_gets_its_true_one(clerk, way):
    wrong = clerk.enters("2024-12-20 ChargeBook accession=1 person=P1")
    if way == "correct":
        correct(clerk, wrong, date="2024-12-01")
    else:
        clerk.enters("2024-12-21 UndoCharge accession=1")
        clerk.enters("2024-12-01 ChargeBook accession=1 person=P1")
    assert loans(clerk, as_of="2024-12-01") == loans(clerk) == [("1", "P1", "2024-12-15")]
    assert clerk.reads("use", "month loans") == [("2024-12", 1)]


@pytest.mark.parametrize("way", ["UndoDischarge and UndoCharge", "correct"])
def test_a_loan_typed_ten_years_early_is_put_right_after_its_return(clerk, way):
    wrong = clerk.enters("2014-12-01 ChargeBook accession=1 person=P1")
    clerk.enters("2024-12-10 DischargeBook accession=1")
    assert owed(clerk) == {"P1": "912.00"}  # 3,653 days in ten years, less five, at 0.25.
    if way == "correct":
        correct(clerk, wrong, date="2024-12-01")
    else:
        clerk.enters("2024-12-10 UndoDischarge accession=1")
        clerk.enters("2024-12-10 UndoCharge accession=1")
        clerk.enters("2024-12-01 ChargeBook accession=1 person=P1")
        clerk.enters("2024-12-10 DischargeBook accession=1")
    assert owed(clerk) == {}
    assert loans(clerk, as_of="2020-01-01") == []
    assert clerk.reads("use", "month loans") == [("2024-12", 1)]


def test_a_return_cannot_be_moved_past_the_next_loan(clerk, library):
    clerk.enters(CHARGE)
    back = clerk.enters("2024-02-10 DischargeBook accession=1")
    clerk.enters("2024-02-12 ChargeBook accession=1 person=P2")
    outcome = library.correct(generation=back.generation, set={"date": "2024-02-13"}, reason="x")
    assert (outcome.generation, outcome.refused[0].code) == (None, "out-of-order")


def test_a_recall_is_undone_so_that_the_return_can_have_its_true_date(clerk):
    clerk.enters(CHARGE)
    recall = clerk.enters("2024-02-25 RecallBook accession=1")
    assert "undo" in clerk.is_refused("2024-02-14 DischargeBook accession=1").message
    undo(clerk, recall)
    clerk.enters("2024-02-14 DischargeBook accession=1")
    assert owed(clerk) == {}


def test_a_renewal_until_2062_is_corrected_on_the_command_line(clerk, run):
    clerk.enters(CHARGE)
    typo = run("do renew-loan --accession 1 --due 2062-03-01 --date 2024-02-02")
    assert "38 years after" in typo.stderr
    run("correct --generation 3 --set due=2024-03-01 --reason Mistyped")
    assert loans(clerk) == [("1", "P1", "2024-03-01")]


def test_a_term_ending_in_2062_is_corrected_and_then_its_loan(clerk):
    clerk.enters("2024-03-01 SetLoanRule category=student days=7 until_term_end=yes")
    term = clerk.enters("2024-03-01 SetTerm term=spring last=2062-05-29")
    loan = clerk.enters("2024-03-01 ChargeBook accession=1 person=P1")
    assert correct(clerk, term, last="2024-05-29").warnings
    assert loans(clerk) == [("1", "P1", "2062-05-29")]  # The reader was given that date.
    correct(clerk, loan, due="")
    assert loans(clerk) == [("1", "P1", "2024-05-29")]


def test_shortening_a_closure_leaves_the_weekends_closed(clerk):
    clerk.enters("2025-03-01 SetClosedWeekdays weekdays=sat,sun")
    closure = clerk.enters("2025-03-01 CloseDays first=2025-04-04 last=2025-07-04")
    correct(clerk, closure, last="2025-04-07")
    clerk.enters("2025-04-06 ChargeBook accession=1 person=P1")
    assert loans(clerk) == [("1", "P1", "2025-04-21")]  # The 20th is a Sunday.
    closed = clerk.reads("calendar", "date", as_of="2025-04-03", days=10)
    assert closed == [f"2025-04-{day:02}" for day in (4, 5, 6, 7, 12, 13)]


# Wrong people and wrong books.


@pytest.fixture
def misdirected_payment(clerk):
    """Both readers owed 5.00. It was P2 who paid."""
    clerk.enters(f"{CHARGE}\n2024-02-01 ChargeBook accession=2 person=P2")
    clerk.enters(f"{LATE_RETURN}\n2024-03-06 DischargeBook accession=2")
    return clerk.enters("2024-03-08 PayFine person=P1 amount=5")


def test_a_payment_taken_on_the_wrong_account_is_moved(clerk, misdirected_payment):
    correct(clerk, misdirected_payment, person="P2")
    assert owed(clerk) == owed(clerk, "2024-03-08") == {"P1": "5.00"}
    assert owed(clerk, generation=misdirected_payment.generation) == {"P2": "5.00"}


def test_a_payment_is_undone_but_not_moved_to_someone_who_owes_nothing(clerk, misdirected_payment):
    generation = misdirected_payment.generation
    outcome = clerk.library.correct(generation=generation, set={"person": "P3"}, reason="x")
    assert (outcome.generation, outcome.refused[0].code) == (None, "invalid")
    undo(clerk, misdirected_payment)
    assert owed(clerk) == {"P1": "5.00", "P2": "5.00"}


def test_a_waiver_for_too_much_is_reduced(clerk):
    clerk.enters(f"{CHARGE}\n{LATE_RETURN}")
    correct(clerk, clerk.enters("2024-03-08 WaiveFine person=P1 amount=5"), amount="0.50")
    assert owed(clerk) == {"P1": "4.50"}


def test_a_paid_fine_that_was_never_due_leaves_the_reader_in_credit(clerk):
    clerk.enters(CHARGE)
    back = clerk.enters(LATE_RETURN)
    clerk.enters("2024-03-08 PayFine person=P1 amount=5")
    outcome = correct(clerk, back, date="2024-02-15")
    assert any("5.00 more than they owe" in each.message for each in outcome.warnings)
    assert owed(clerk) == {"P1": "-5.00"}


def test_the_renewal_and_fines_follow_a_loan_to_its_true_borrower(clerk):
    wrong = clerk.enters(CHARGE)
    clerk.enters("2024-02-19 RenewLoan accession=1")  # Four days late, and now due on 4 March.
    clerk.enters(LATE_RETURN)
    correct(clerk, wrong, person="P2")
    assert owed(clerk) == {"P2": "1.50"}
    assert loans(clerk, as_of="2024-02-20") == [("1", "P2", "2024-03-04")]
    assert clerk.reads("account", "kind", person="P1") == ["registered"]


def test_a_charge_of_the_wrong_book_frees_that_book(clerk):
    correct(clerk, clerk.enters(CHARGE), accession="2")
    clerk.enters("2024-01-31 ChargeBook accession=1 person=P2")
    assert loans(clerk) == [("1", "P2", "2024-02-14"), ("2", "P1", "2024-02-15")]


def test_a_discharge_of_the_wrong_book_moves_with_its_fine(clerk):
    clerk.enters(f"{CHARGE}\n2024-02-11 ChargeBook accession=2 person=P2")
    correct(clerk, clerk.enters(LATE_RETURN), accession="2")
    assert loans(clerk) == [("1", "P1", "2024-02-15")]
    assert owed(clerk) == {"P1": "0.00", "P2": "2.50"}


def test_a_charge_is_undone_only_together_with_its_return(clerk, library):
    charge = clerk.enters(CHARGE)
    clerk.enters(LATE_RETURN)
    outcome = library.undo(generation=charge.generation, reason="Never lent")
    assert (outcome.generation, outcome.refused[0].code) == (None, "has-dependents")
    undo(clerk, charge, with_dependents=True)
    assert (owed(clerk), clerk.reads("use", "loans")) == ({}, [])


# Holds and lost books.


def queue(clerk):
    return clerk.reads("holds", "person status pickup_by", as_of="2024-02-12")


def test_a_hold_follows_the_return_that_filled_it(clerk):
    clerk.enters(f"{CHARGE}\n2024-02-02 PlaceHold accession=1 person=P2")
    back = clerk.enters("2024-02-10 DischargeBook accession=1")
    correct(clerk, back, date="2024-02-08")
    assert queue(clerk) == [("P2", "ready", "2024-02-15")]
    undo(clerk, back)
    assert queue(clerk) == [("P2", "waiting", None)]


def test_the_copy_on_the_hold_shelf_goes_to_the_true_holder(clerk):
    clerk.enters(CHARGE)
    hold = clerk.enters("2024-02-02 PlaceHold accession=1 person=P2")
    clerk.enters("2024-02-10 DischargeBook accession=1")
    correct(clerk, hold, person="P3")
    assert queue(clerk) == [("P3", "ready", "2024-02-17")]
    clerk.enters("2024-02-11 ChargeBook accession=1 person=P3")
    assert queue(clerk) == []


def test_a_hold_cancelled_by_mistake_keeps_its_place(clerk):
    clerk.enters(f"{CHARGE}\n2024-02-02 PlaceHold accession=1 person=P2")
    cancelled = clerk.enters("2024-02-03 CancelHold accession=1 person=P2")
    clerk.enters("2024-02-04 PlaceHold accession=1 person=P3")
    undo(clerk, cancelled)
    assert queue(clerk) == [("P2", "waiting", None), ("P3", "waiting", None)]


def test_a_replacement_charge_is_corrected_and_then_the_loss_undone(clerk):
    clerk.enters(CHARGE)
    lost = clerk.enters("2024-02-19 DeclareLost accession=1 replacement=400")
    correct(clerk, lost, replacement="40")
    assert owed(clerk) == {"P1": "41.00"}
    undo(clerk, lost)
    assert (loans(clerk), owed(clerk)) == ([("1", "P1", "2024-02-15")], {"P1": "0.00"})


def test_the_credit_for_a_found_book_follows_its_corrected_charge(clerk):
    clerk.enters(CHARGE)
    lost = clerk.enters("2024-02-19 DeclareLost accession=1 replacement=400")
    clerk.enters(LATE_RETURN)
    correct(clerk, lost, replacement="40")
    assert (owed(clerk, "2024-03-05"), owed(clerk)) == ({"P1": "41.00"}, {"P1": "1.00"})


# Guests, and people who are forgotten.

GUEST = "2024-02-01 ChargeToGuest accession=1 person=G1 name=Quixotical location=Turret-9"


def test_a_guest_keeps_their_loan_when_their_name_is_corrected(clerk):
    guest = clerk.enters(GUEST)
    clerk.enters(LATE_RETURN)
    correct(clerk, guest, name="Zebulon", due="2024-03-02")
    assert clerk.reads("fines", "person name owed") == [("G1", "Zebulon", "1.00")]
    clerk.enters("WaiveFine person=G1 amount=1\nForgetPerson person=G1", date="2024-03-07")
    assert traces(clerk.library.path) == []


@pytest.mark.parametrize(
    "entry", [GUEST, "AddPerson person=G1 name=Quixotical location=Turret-9 email=zq@example.org"]
)
def test_someone_whose_registration_was_undone_can_still_be_forgotten(clerk, library, entry):
    added = clerk.enters(entry)
    undo(clerk, added)
    assert (clerk.reads("people", "person"), loans(clerk)) == (["P1", "P2", "P3"], [])
    assert traces(library.path)
    clerk.enters("2024-03-01 ForgetPerson person=G1")
    assert traces(library.path) == []
    assert "Quixotical" not in clerk.reads("people", "name", generation=added.generation)


def test_undoing_an_undo_does_not_bring_back_someone_forgotten_since(clerk, library):
    undone = undo(clerk, clerk.enters("AddPerson person=G1 name=Quixotical"))
    clerk.enters("2024-03-01 ForgetPerson person=G1")
    library.undo(generation=undone.generation, reason="Wanted after all")
    assert clerk.reads("people", "person") == ["P1", "P2", "P3"]
    assert traces(library.path) == []


def test_a_forgotten_person_cannot_be_given_a_loan_again(clerk, library):
    clerk.enters(GUEST)
    back = clerk.enters("2024-02-10 DischargeBook accession=1")
    forgotten = clerk.enters("2024-03-01 ForgetPerson person=G1")
    for entry in back, forgotten:
        outcome = library.undo(generation=entry.generation, reason="x", with_dependents=True)
        assert (outcome.generation, outcome.refused[0].code) == (None, "cannot-undo")
    correct(clerk, back, date="2024-02-08")
    assert loans(clerk, as_of="2024-02-08") == []
    assert traces(library.path) == []


# Undoing an undo.


def test_undoing_an_undo_brings_back_the_loan_and_its_fine(clerk):
    charge = clerk.enters(CHARGE)
    clerk.enters(LATE_RETURN)
    undone = undo(clerk, charge, with_dependents=True)
    redone = undo(clerk, undone)
    assert owed(clerk) == {"P1": "5.00"}
    assert owed(clerk, generation=undone.generation) == {}
    undo(clerk, redone)
    assert owed(clerk) == {}


def test_undoing_a_correction_brings_back_the_first_borrower(clerk):
    charge = clerk.enters(CHARGE)
    corrected = correct(clerk, charge, person="P2")
    clerk.enters(LATE_RETURN)
    undo(clerk, corrected)
    assert owed(clerk) == {"P1": "5.00"}


def test_an_undone_charge_cannot_come_back_while_another_reader_has_the_book(clerk, library):
    undone = undo(clerk, clerk.enters(CHARGE))
    clerk.enters("2024-02-03 ChargeBook accession=1 person=P2")
    outcome = library.undo(generation=undone.generation, reason="It was lent")
    assert (outcome.generation, outcome.refused[0].code) == (None, "has-dependents")
    assert loans(clerk) == [("1", "P2", "2024-02-17")]


def test_a_loan_cannot_leave_its_copy_on_the_hold_shelf_when_an_expiry_is_undone(clerk):
    clerk.enters("2024-02-01 PlaceHold accession=1 person=P1\n2024-02-01 FillHold accession=1")
    expiry = clerk.enters("2024-03-01 ExpireHolds")
    clerk.enters("2024-03-02 ChargeBook accession=1 person=P1")
    outcome = clerk.library.undo(generation=expiry.generation, reason="A slip")
    assert [each.type for each in outcome.dependents] == ["ChargeBook"]
    undo(clerk, expiry, with_dependents=True)
    assert (clerk.reads("holds", "person"), clerk.reads("loans", "person")) == (["P1"], [])
