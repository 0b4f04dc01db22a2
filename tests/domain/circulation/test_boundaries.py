"""Each limit of the loan desk, tried from both sides. Loans run 28 days unless a rule is set."""

from transcripts import play


def loans(clerk, day):
    return dict(clerk.reads("loans", "accession due", as_of=day))


def test_a_closure_lasts_a_year_at_most(clerk):
    play(
        clerk,
        """
        CloseDays first=2024-01-01 last=2025-01-01 -> refused invalid last
        CloseDays first=2024-01-01 last=2024-12-31
        CloseDays first=2025-01-01 last=2026-01-01 yearly=yes -> refused invalid last
        CloseDays first=2025-01-01 last=2025-12-31 yearly=yes
    """,
    )


def test_a_due_date_waits_three_years_for_an_open_day_and_no_longer(clerk):
    # From 2024-01-29 to 2027-01-31 is 366 + 365 + 365 + 2 = 1098 days, or three times 366.
    play(
        clerk,
        """
        CloseDays first=2024-01-02 last=2024-12-31
        CloseDays first=2025-01-01 last=2025-12-31
        CloseDays first=2026-01-01 last=2026-12-31
        CloseDays first=2027-01-01 last=2027-01-30
        ChargeBook accession=1 person=1 -> says 2027-01-31
        CloseDays first=2027-01-31
        ChargeBook accession=2 person=1 -> refused no-open-day
    """,
    )


def test_a_book_that_is_late_by_one_closed_day_costs_nothing(fining):
    play(
        fining,
        """
        SetClosedWeekdays weekdays=sat
        ChargeBook accession=1 person=1 due=2024-01-05
        ChargeBook accession=2 person=2 due=2024-01-05
        2024-01-06 DischargeBook accession=1
        2024-01-07 DischargeBook accession=2
    """,
    )
    assert fining.reads("fines", "person owed") == [("2", "1.00")]


def test_no_command_makes_a_book_due_before_its_own_date(clerk):
    play(
        clerk,
        """
        ChargeBook accession=1 person=1
        2024-01-10 RenewLoan accession=1 due=2024-01-09 -> refused invalid due
        2024-01-10 RecallBook accession=1 due=2024-01-09 -> refused invalid due
        2024-01-10 RecallBook accession=1 due=2024-01-10
        2024-01-10 ChargeToPlace accession=2 place=bindery due=2024-01-09 -> refused invalid due
        2024-01-10 ChargeToPlace accession=2 place=bindery due=2024-01-10
    """,
    )


def test_a_renewal_that_gains_no_day_is_warned_of(clerk):
    play(
        clerk,
        """
        ChargeBook accession=1 person=1
        RenewLoan accession=1 due=2024-01-29 -> warns 2024-01-29
        RenewLoan accession=1 due=2024-01-30 -> no warning
    """,
    )


def test_a_second_recall_must_shorten_the_loan(clerk):
    play(
        clerk,
        """
        ChargeBook accession=1 person=1
        RecallBook accession=1 due=2024-01-10
        RecallBook accession=1 due=2024-01-11 -> refused duplicate
        RecallBook accession=1 due=2024-01-10 -> refused duplicate
        RecallBook accession=1 due=2024-01-09
    """,
    )
    assert loans(clerk, "2024-01-02") == {"1": "2024-01-09"}


def test_a_loan_counts_towards_the_limit_from_its_first_day(clerk):
    play(
        clerk,
        """
        SetBorrowingLimits max_loans=1
        2024-01-10 ChargeBook accession=1 person=1
        2024-01-10 ChargeBook accession=3 person=1 -> refused loan-limit
        2024-01-09 ChargeBook accession=3 person=1
    """,
    )


def test_a_book_that_is_out_cannot_be_set_aside_held_or_claimed_twice(clerk):
    play(
        clerk,
        """
        ChargeBook accession=3 person=1
        PlaceHold accession=3 person=2
        ChargeToPlace accession=3 place=reserve -> refused on-loan
        FillHold accession=3 -> refused on-loan
        ClaimReturned accession=3
        ClaimReturned accession=3 -> refused duplicate
    """,
    )


def test_a_guest_needs_a_free_number_and_gets_the_warnings_of_any_loan(clerk):
    play(
        clerk,
        """
        SetLoanRule days=7 until_term_end=yes
        ChargeToGuest accession=1 name='Visitor, V' person=1 -> refused duplicate
        ChargeToGuest accession=1 name='Visitor, V' person=9 -> warns 2024-01-08
    """,
    )


def test_only_open_term_loans_that_end_earlier_are_carried(clerk):
    play(
        clerk,
        """
        AddBook accession=5 title=Botany
        SetLoanRule days=1 until_term_end=yes
        SetTerm term=winter last=2024-03-01
        SetTerm term=spring last=2024-06-01
        ChargeBook accession=1 person=1
        ChargeBook accession=2 person=2
        ChargeBook accession=3 person=1 due=2024-06-01
        ChargeBook accession=5 person=1
        ClaimReturned accession=5
        CarryLoans term=summer -> refused unknown-record term
        CarryLoans term=spring person=1 -> says 1 loan
    """,
    )
    assert loans(clerk, "2024-01-02") == {
        "1": "2024-06-01",
        "2": "2024-03-01",
        "3": "2024-06-01",
        "5": "2024-03-01",
    }
    play(
        clerk,
        """
        2024-06-02 CarryLoans term=spring -> refused invalid term
        2024-06-01 CarryLoans term=spring -> says 1 loan
    """,
    )


def test_due_dates_move_only_off_closed_days_and_for_loans_already_made(clerk):
    play(
        clerk,
        """
        CloseDays first=2024-02-01
        2024-01-05 ChargeBook accession=1 person=1 due=2024-02-01
        2024-01-05 ChargeBook accession=2 person=1 due=2024-02-05
        2024-01-06 ChargeBook accession=3 person=1 due=2024-02-01
        2024-01-05 MoveDueDates -> says 1 loan
    """,
    )
    assert loans(clerk, "2024-01-06") == {"1": "2024-02-02", "2": "2024-02-05", "3": "2024-02-01"}


def test_a_hold_says_its_place_and_whether_a_lendable_copy_is_on_the_shelf(clerk):
    play(
        clerk,
        """
        PlaceHold accession=3 person=1 -> warns on the shelf
        PlaceHold accession=3 person=2 -> says number 2
        ChargeBook accession=1 person=1
        ChangeBook accession=2 reference=yes
        PlaceHold accession=1 person=2 -> no warning
    """,
    )


def test_a_hold_stops_a_renewal_from_the_day_that_it_is_placed(clerk):
    play(
        clerk,
        """
        ChargeBook accession=3 person=1
        2024-01-10 PlaceHold accession=3 person=2
        2024-01-10 RenewLoan accession=3 -> refused hold-waiting
        2024-01-09 RenewLoan accession=3
    """,
    )


def test_a_charge_ends_only_a_hold_that_the_borrower_had_placed_by_then(clerk):
    play(
        clerk,
        """
        PlaceHold accession=1 person=2
        2024-01-05 PlaceHold accession=1 person=1
        2024-01-04 ChargeBook accession=1 person=1
    """,
    )
    assert clerk.reads("holds", "person") == ["2", "1"]


def test_a_copy_on_the_hold_shelf_leaves_it_only_with_its_holder(clerk):
    play(
        clerk,
        """
        PlaceHold accession=3 person=1
        FillHold accession=3
        DischargeBook accession=3 -> refused not-on-loan
    """,
    )
    (confirmation,) = clerk.enters("ChargeBook accession=3 person=1").listing
    assert "hold shelf" not in confirmation.message


def test_a_hold_can_be_cancelled_by_its_copy_after_that_became_another_volume(clerk):
    play(
        clerk,
        """
        PlaceHold accession=3 person=1
        ChangeBook accession=3 volume=2
        CancelHold accession=3 person=1
    """,
    )
    assert clerk.reads("holds", "person") == []


def test_notices_go_only_to_whom_and_for_as_long_as_they_apply(clerk):
    play(
        clerk,
        """
        ChargeBook accession=1 person=1
        RecallBook accession=1 due=2024-01-20
        ChargeBook accession=2 person=3
        RecallBook accession=2 due=2024-01-20
        PlaceHold accession=3 person=2
        FillHold accession=3
        ChargeBook accession=4 person=1 override=yes
        RecallBook accession=4 due=2024-01-20
        ClaimReturned accession=4
    """,
    )

    def unsent(day):
        return sorted(clerk.reads("notices", "accession kind", as_of=day))

    assert unsent("2024-01-08") == [("1", "recall"), ("2", "recall"), ("3", "hold")]
    assert unsent("2024-01-09") == [("1", "recall"), ("2", "recall")]
    clerk.enters("2024-01-02 SendNotices person=3")
    assert unsent("2024-01-02") == [("1", "recall"), ("3", "hold")]
    clerk.enters("2024-01-02 SendNotices kind=hold")
    assert unsent("2024-01-02") == [("1", "recall")]


def test_a_late_entry_of_notices_leaves_out_someone_who_has_been_deleted_since(clerk):
    play(
        clerk,
        """
        ChargeBook accession=1 person=1 due=2024-01-05
        2024-01-20 DischargeBook accession=1
        2024-01-20 DeletePerson person=1
        2024-01-10 SendNotices
    """,
    )
    assert clerk.reads("notices", "accession", sent=True, as_of="2024-01-10") == []


def test_a_discharge_can_be_undone_only_while_it_is_the_last_step(clerk):
    play(
        clerk,
        """
        UndoDischarge accession=1 -> refused cannot-undo
        ChargeBook accession=1 person=1
        UndoCharge accession=1
        UndoDischarge accession=1 -> refused cannot-undo
        ChargeBook accession=2 person=1
        DischargeBook accession=2
        ChargeToPlace accession=2 place=bindery
        UndoDischarge accession=2 -> refused cannot-undo
    """,
    )


def test_a_refusal_says_since_when_a_book_is_lost_and_which_rule_is_not_there(clerk):
    clerk.enters("ChargeBook accession=1 person=1\n2024-01-09 DeclareLost accession=1")
    assert "2024-01-09" in clerk.is_refused("2024-01-10 ChargeBook accession=1 person=2").message
    missing = clerk.is_refused("DeleteLoanRule category=student loan_class=short").message
    assert "category student" in missing
    assert "class short" in missing
