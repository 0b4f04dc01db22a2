import pytest

CHARGE = "ChargeBook accession=1 person=1"


def test_a_barcode_does_for_an_accession_number(clerk):
    clerk.enters("ChargeBook accession=B001 person=1")
    assert clerk.reads("loans", "accession") == ["1"]
    clerk.enters("DischargeBook accession=B001")
    assert clerk.reads("loans", "accession") == []


@pytest.mark.parametrize(
    ("before", "accession", "code"),
    [
        ("ChangeBook accession=3 reference=yes", 3, "reference-only"),
        ("ChangeBook accession=3 status=surplus", 3, "not-for-loan"),
        (f"SetBorrowingLimits max_loans=1\n{CHARGE}", 3, "loan-limit"),
        (f"SetBorrowingLimits category=student max_owed=3.99\n{CHARGE}", 3, "fine-limit"),
    ],
)
def test_an_obstacle_needs_an_override_which_is_recorded(fining, library, before, accession, code):
    fining.enters(before)
    charge = f"2024-01-15 ChargeBook accession={accession} person=1"
    assert fining.is_refused(charge).code == code
    fining.enters(f"{charge} override=yes")
    assert library.audit().rows[-1]["data"]["overridden"] == [code]


def test_a_borrower_within_the_limits_of_their_own_category_may_borrow(fining):
    fining.enters(f"""
        SetBorrowingLimits max_loans=0
        SetBorrowingLimits category=student max_loans=2 max_owed=4
        {CHARGE}
        2024-01-15 ChargeBook accession=3 person=1
    """)
    assert fining.is_refused("ChargeBook accession=2 person=2").code == "loan-limit"


def test_a_guest_borrows_under_the_guest_rule_and_can_be_forgotten(clerk, library):
    clerk.enters("SetLoanRule category=guest days=5\nChargeToGuest accession=1 name=Quillfeather")
    ((number, name, due),) = clerk.reads("loans", "person name due")
    assert (name, due) == ("Quillfeather", "2024-01-06")
    clerk.enters(f"DischargeBook accession=1\nForgetPerson person={number}")
    files = [file for file in library.path.rglob("*") if file.is_file()]
    assert files
    assert not any(b"Quillfeather" in file.read_bytes() for file in files)
    assert clerk.reads("use", "loans") == [1]


@pytest.mark.parametrize("place", ["bindery", "missing"])
def test_a_book_charged_to_a_place_stays_there_until_discharged(clerk, place):
    clerk.enters(f"ChargeToPlace accession=1 place={place}")
    assert clerk.reads("in-circulation", "status") == [place]
    assert clerk.is_refused(CHARGE).code == "on-loan"
    assert clerk.is_refused("RenewLoan accession=1").code == "not-on-loan"
    clerk.enters("2024-01-09 DischargeBook accession=1")
    assert clerk.is_refused(f"2024-01-08 {CHARGE}").code == "out-of-order"
    clerk.enters(f"2024-01-09 {CHARGE}")


def test_a_missing_book_can_be_withdrawn_and_one_at_the_bindery_cannot(clerk):
    clerk.enters("ChargeToPlace accession=1 place=missing\nChargeToPlace accession=3 place=bindery")
    assert clerk.is_refused("DeleteBook accession=3").code == "in-use"
    clerk.enters("DeleteBook accession=1")
    assert clerk.reads("in-circulation", "accession") == ["3"]


def test_a_book_from_the_drop_is_fined_to_the_day_it_was_left_despite_a_notice(fining):
    fining.enters(f"{CHARGE}\n2024-01-15 SendNotices\n2024-01-13 DischargeBook accession=1")
    assert fining.reads("fines", "owed accruing") == [("2.00", "0.00")]


def test_a_late_renewal_owes_the_fine_so_far_and_starts_afresh(fining):
    fining.enters(f"{CHARGE}\n2024-01-14 RenewLoan accession=1")
    assert fining.reads("loans", "due") == ["2024-01-24"]
    assert fining.reads("fines", "owed accruing", as_of="2024-01-25") == [("3.00", "1.00")]
    assert fining.is_refused("2024-01-13 DischargeBook accession=1").code == "out-of-order"


def test_a_renewal_never_shortens_a_loan(fining):
    outcome = fining.enters(f"{CHARGE} due=2024-06-01\nRenewLoan accession=1")
    assert fining.reads("loans", "due") == ["2024-06-01"]
    assert len(outcome.warnings) == 1


def test_renewals_stop_at_the_limit_unless_overridden(clerk):
    clerk.enters(f"SetLoanRule days=10 max_renewals=1\n{CHARGE}\n2024-01-02 RenewLoan accession=1")
    assert clerk.is_refused("2024-01-03 RenewLoan accession=1").code == "renewal-limit"
    clerk.enters("2024-01-03 RenewLoan accession=1 override=yes")
    assert clerk.reads("loans", "due") == ["2024-01-13"]


@pytest.mark.parametrize(("day", "due"), [("01-05", "01-12"), ("01-25", "01-29")])
def test_a_recall_only_ever_shortens_a_loan_and_stops_renewal(clerk, day, due):
    clerk.enters(f"{CHARGE}\n2024-{day} RecallBook accession=1")
    assert clerk.reads("loans", "due status") == [(f"2024-{due}", "recalled")]
    assert clerk.is_refused(f"2024-{day} RenewLoan accession=1").code == "recalled"
    assert clerk.is_refused(f"2024-{day} RecallBook accession=1").code == "duplicate"


def test_a_claim_to_have_returned_a_book_stops_its_fine_and_notices(fining):
    fining.enters(f"{CHARGE}\n2024-01-13 ClaimReturned accession=1")
    assert fining.reads("fines", "accruing", as_of="2024-03-01") == ["2.00"]
    assert fining.reads("notices", "kind") == []
    assert fining.reads("pre-notice", "status") == ["claimed-returned"]
    fining.enters("2024-03-01 DischargeBook accession=1")
    assert fining.reads("fines", "owed") == ["2.00"]


LOST = f"{CHARGE}\n2024-01-14 DeclareLost accession=1"


def test_a_lost_book_costs_its_price_until_it_is_found(fining):
    fining.enters(LOST)
    assert fining.reads("fines", "owed accruing") == [("33.00", "0.00")]
    assert fining.reads("in-circulation", "status person") == [("lost", "1")]
    fining.enters("2024-02-01 DischargeBook accession=1")
    assert fining.reads("fines-due", "kind amount") == [("fine", "3.00")]


def test_a_lost_book_without_a_price_needs_a_replacement_charge(clerk):
    clerk.enters("ChargeBook accession=3 person=1")
    assert clerk.is_refused("DeclareLost accession=3").field == "replacement"


FINED = f"{CHARGE}\n2024-01-15 DischargeBook accession=1"


@pytest.mark.parametrize(
    ("payment", "code"),
    [
        ("2024-01-25 PayFine person=1 amount=1.01", "invalid"),
        ("2024-01-25 WaiveFine person=1 amount=0", "invalid"),
        ("2024-01-16 PayFine person=1 amount=4.01", "invalid"),
        ("2024-01-16 PayFine person=1 amount=1.01", "out-of-order"),
        ("2024-01-14 WaiveFine person=1 amount=1", "out-of-order"),
    ],
)
def test_a_payment_must_be_owed_on_its_day_and_every_later_one(fining, payment, code):
    fining.enters(f"{FINED}\n2024-01-20 PayFine person=1 amount=3")
    assert fining.is_refused(payment).code == code
    assert fining.is_refused("2024-02-01 DeletePerson person=1").code == "in-use"
    fining.enters("2024-01-16 WaiveFine person=1 amount=1\n2024-02-01 DeletePerson person=1")


def test_an_undone_charge_was_never_true_but_was_once_known(fining):
    known = fining.enters(CHARGE).generation
    fining.enters("2024-03-01 UndoCharge accession=1")
    assert fining.reads("loans", "accession", as_of="2024-02-01") == []
    assert fining.reads("loans", "accession", as_of="2024-02-01", generation=known) == ["1"]
    assert fining.reads("use", "loans") == fining.reads("fines", "owed") == []
    fining.enters("ChargeBook accession=1 person=2")


def test_an_undone_discharge_restores_the_loan_and_takes_off_its_fine(fining):
    fining.enters(f"{FINED}\n2024-01-20 UndoDischarge accession=1")
    assert fining.reads("fines", "owed accruing", as_of="2024-01-17") == [("0.00", "6.00")]
    assert fining.reads("discharges", "accession", as_of="2024-01-15") == []
    assert fining.is_refused("2024-01-20 DeletePerson person=1").code == "in-use"


def test_undoing_a_find_brings_the_replacement_charge_back(fining):
    fining.enters(LOST)
    fining.enters("DischargeBook accession=1\nUndoDischarge accession=1", date="2024-02-01")
    assert fining.reads("fines", "owed") == ["33.00"]
    assert fining.reads("in-circulation", "status") == ["lost"]


@pytest.mark.parametrize(
    ("history", "undo"),
    [
        (f"{CHARGE}\n2024-01-05 RenewLoan accession=1", "UndoCharge"),
        (CHARGE, "UndoDischarge"),
        (f"{FINED}\n2024-01-15 ChargeBook accession=1 person=2", "UndoDischarge"),
        (f"{FINED}\n2024-01-16 PayFine person=1 amount=1", "UndoDischarge"),
        (f"{CHARGE}\nDischargeBook accession=1\nDeletePerson person=1", "UndoDischarge"),
    ],
)
def test_a_step_that_others_have_followed_cannot_be_undone(fining, history, undo):
    fining.enters(history)
    assert fining.is_refused(f"2024-02-01 {undo} accession=1").code == "cannot-undo"


def test_a_second_discharge_is_told_the_day_of_the_first_despite_an_undone_charge(fining):
    fining.enters("""
        2024-01-02 ChargeBook accession=1 person=1
        2024-01-03 DischargeBook accession=1
        2024-01-06 ChargeBook accession=1 person=1
        2024-01-07 UndoCharge accession=1
    """)
    refusal = fining.is_refused("2024-01-08 DischargeBook accession=1")
    assert "it was discharged on 2024-01-03" in refusal.message


@pytest.mark.parametrize(
    "command",
    [CHARGE, "ChargeToPlace accession=1 place=reserve", f"{CHARGE}\nRecallBook accession=1"],
)
def test_a_book_may_be_due_on_the_same_day_but_not_the_day_before(clerk, command):
    refusal = clerk.is_refused(f"{command} due=2024-03-04", date="2024-03-05")
    assert (refusal.code, refusal.field) == ("invalid", "due")
    clerk.enters(f"{command} due=2024-03-05", date="2024-03-05")
    assert clerk.reads("in-circulation", "due") == ["2024-03-05"]
