"""Due dates set by hand, rules that bind, reserve, and what stops a renewal."""

import pytest

CHARGE = "ChargeBook accession=1 person=1"
RESERVE = "ChargeToPlace accession=1 place=reserve due=2024-06-01"


def messages(outcome):
    return " ".join(each.message for each in outcome.warnings)


def test_a_due_date_is_set_either_way_without_using_a_renewal(clerk):
    clerk.enters(f"SetLoanRule days=10 fine_per_day=1 max_renewals=1\n{CHARGE} due=2062-01-11")
    assert clerk.is_refused("SetDueDate accession=1 due=2023-12-31").code == "invalid"
    assert "overdue" in messages(clerk.enters("2024-01-09 SetDueDate accession=1 due=2024-01-05"))
    assert clerk.reads("fines", "owed accruing", as_of="2024-01-09") == [("0.00", "4.00")]
    clerk.enters("2024-01-09 SetDueDate accession=1 due=2024-01-10")
    clerk.enters("2024-01-09 RenewLoan accession=1")
    assert clerk.reads("loans", "due") == ["2024-01-19"]


def test_a_due_date_cannot_go_back_over_days_already_fined(fining):
    fining.enters(f"{CHARGE}\n2024-01-15 RenewLoan accession=1")
    assert (
        "fined up to"
        in fining.is_refused("2024-01-16 SetDueDate accession=1 due=2024-01-14").message
    )


def test_all_the_loans_of_a_mistyped_term_are_moved(clerk):
    clerk.enters(f"""
        SetClosedWeekdays weekdays=sat,sun
        SetLoanRule category=student days=7 until_term_end=yes
        SetTerm term=spring last=2062-05-27
        {CHARGE}
        ChargeBook accession=2 person=2
    """)
    assert "1 loan is still due" in messages(clerk.enters("SetTerm term=spring last=2024-05-25"))
    assert clerk.is_refused("MoveDueDates due=2024-05-25").field == "was_due"
    assert clerk.enters("MoveDueDates was_due=2062-05-27 due=2024-05-25").warnings == []
    assert clerk.reads("loans", "due") == ["2024-05-27", "2024-01-29"]  # Each is a Monday.


def test_a_renewal_that_moves_nothing_is_not_counted(clerk):
    clerk.enters(f"SetLoanRule days=14 max_renewals=1\n{CHARGE}\nRenewLoan accession=1")
    clerk.enters("2024-01-14 RenewLoan accession=1")
    assert clerk.is_refused("2024-01-15 RenewLoan accession=1").code == "renewal-limit"


@pytest.mark.parametrize("order", [1, -1])
def test_a_class_rule_that_a_category_hides_gets_a_warning_and_can_bind_everyone(clerk, order):
    rules = ["SetLoanRule category=student days=28", "SetLoanRule loan_class=short days=1"]
    assert "not apply to category student" in messages(clerk.enters("\n".join(rules[::order])))
    bound = clerk.enters(f"{rules[1]} all_categories=yes\nChargeBook accession=3 person=1")
    assert (bound.warnings, clerk.reads("loans", "due")) == ([], ["2024-01-02"])
    assert clerk.is_refused(f"{rules[0]} all_categories=yes").field == "all_categories"


def test_a_fine_stops_at_the_price_of_a_book_that_has_one(clerk):
    clerk.enters("SetLoanRule days=10 fine_per_day=1 cap_at_price=yes")
    clerk.enters(f"{CHARGE}\nChargeBook accession=3 person=2")
    assert clerk.reads("fines", "accruing", as_of="2024-02-20") == ["30.00", "40.00"]


@pytest.mark.parametrize(("recalled", "fine"), [("2024-01-02", "33.00"), ("2024-01-15", "19.00")])
def test_days_late_after_a_recall_cost_the_higher_rate(clerk, recalled, fine):
    """It is due on the 9th if recalled on the 2nd, and otherwise on the 11th."""
    clerk.enters(f"SetLoanRule days=10 fine_per_day=1 recall_fine_per_day=3\n{CHARGE}")
    clerk.enters(f"{recalled} RecallBook accession=1\n2024-01-20 DischargeBook accession=1")
    assert clerk.reads("fines", "owed") == [fine]


@pytest.mark.parametrize(
    ("rule", "due"), [("loan_class=short", "2024-01-02"), ("loan_class=reserve", "2024-01-04")]
)
def test_a_book_on_reserve_has_a_short_loan_and_goes_back_there(fining, rule, due):
    fining.enters(f"SetLoanRule category=student days=28\nSetLoanRule {rule} days=3")
    fining.enters(f"{RESERVE}\n{CHARGE}\nPlaceHold accession=1 person=2")
    assert fining.reads("in-circulation", "status due") == [("on-loan", due)]
    assert "back on reserve" in fining.enters("DischargeBook accession=1").listing[0].message
    assert fining.reads("in-circulation", "status due") == [("reserve", "2024-06-01")]
    fining.enters("DischargeBook accession=1")
    assert fining.reads("in-circulation", "status") == ["hold-shelf"]


def test_a_reserve_loan_renews_briefly_and_each_step_can_be_taken_back(clerk):
    clerk.enters(f"{RESERVE}\n{CHARGE}\nDischargeBook accession=1\nUndoDischarge accession=1")
    assert clerk.reads("in-circulation", "status") == ["on-loan"]
    clerk.enters("UndoCharge accession=1")
    assert clerk.reads("in-circulation", "status") == ["reserve"]
    clerk.enters(f"{CHARGE}\n2024-01-02 RenewLoan accession=1")
    assert clerk.reads("loans", "due") == ["2024-01-03"]


def test_a_hold_stops_a_renewal_only_if_no_copy_on_the_shelf_can_fill_it(fining):
    fining.enters(f"{CHARGE}\nPlaceHold accession=1 person=2\n2024-01-02 RenewLoan accession=1")
    assert fining.reads("notices", "renewal") == ["allowed"]
    fining.enters("2024-01-03 PlaceHold accession=1 person=3")
    assert fining.is_refused("2024-01-03 RenewLoan accession=1").code == "hold-waiting"


@pytest.mark.parametrize(
    ("cause", "request_"),
    [
        ("ExpireHolds", "Overdue. Please return or renew:"),
        ("PlaceHold accession=1 person=2", "Overdue, and another reader is waiting."),
        ("BlockPerson person=1 reason=Why", "Overdue. Please return:"),
    ],
)
def test_a_notice_offers_a_renewal_only_if_one_is_allowed(clerk, run, cause, request_):
    clerk.enters(f"DeleteBook accession=2\nChangeBook accession=1 author=Quail\n{CHARGE}\n{cause}")
    notice = run("report notices --format html").output
    assert request_ in notice
    assert "Optics / Quail (QC355 .B6)" in notice


@pytest.mark.parametrize(
    "change",
    [
        "ChangeBook accession=1 status=surplus",
        "ChangeBook accession=1 reference=yes",
        "ChargeToPlace accession=1 place=missing",
        "ChargeBook accession=1 person=3\nDeclareLost accession=1",
    ],
)
def test_a_warning_says_when_no_copy_is_left_to_fill_a_hold(clerk, change):
    clerk.enters("PlaceHold accession=1 person=2")
    assert clerk.enters("ChargeToPlace accession=2 place=missing").warnings == []
    assert "no copy is left" in messages(clerk.enters(change))


def test_a_claim_gives_way_to_the_earlier_return_that_it_asserts(fining, library):
    fining.enters(f"{CHARGE}\n2024-01-25 ClaimReturned accession=1")
    assert fining.is_refused("2023-12-31 DischargeBook accession=1").code == "out-of-order"
    assert fining.reads("loans", "status") == ["claimed-returned"]
    fining.enters("2024-01-10 DischargeBook accession=1")
    assert fining.reads("fines", "owed") == fining.reads("loans", "due", as_of="2024-01-10") == []
    assert library.verify().problems == []


@pytest.mark.parametrize(("last", "due"), [("03-05", "2024-03-06"), ("02-28", "2024-02-29")])
def test_a_yearly_closure_covers_a_leap_day_that_falls_inside_it(clerk, last, due):
    clerk.enters(f"2023-01-01 CloseDays first=2023-02-20 last=2023-{last} yearly=yes")
    clerk.enters(f"2024-01-25 {CHARGE}")  # 28 days on is 22 February.
    assert clerk.reads("loans", "due") == [due]
