import pytest

WEEKENDS = "SetClosedWeekdays weekdays=sat,sun"


def due(clerk):
    return clerk.reads("loans", "due")


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ([], "2024-01-29"),
        (["days=1"], "2024-01-02"),
        (["loan_class=short days=2", "days=1"], "2024-01-03"),
        (["category=student days=3", "loan_class=short days=2"], "2024-01-04"),
        (["category=student loan_class=short days=4", "category=student days=3"], "2024-01-05"),
        (["category=faculty days=3", "loan_class=long days=2", "days=1"], "2024-01-02"),
    ],
)
def test_the_most_specific_rule_applies(clerk, rules, expected):
    clerk.enters("".join(f"SetLoanRule {r}\n" for r in rules) + "ChargeBook accession=3 person=1")
    assert due(clerk) == [expected]


def test_a_deleted_rule_gives_way_but_its_loans_keep_it(clerk):
    clerk.enters("""
        SetLoanRule category=student days=3 fine_per_day=2
        ChargeBook accession=1 person=1
        DeleteLoanRule category=student
        ChargeBook accession=3 person=1
    """)
    assert due(clerk) == ["2024-01-04", "2024-01-29"]
    assert clerk.reads("fines", "accruing", as_of="2024-01-06") == ["4.00"]
    assert clerk.reads("loan-rules", "category days") == [(None, 28)]
    assert clerk.is_refused("DeleteLoanRule category=student").code == "unknown-record"


@pytest.mark.parametrize(
    ("calendar", "expected"),
    [("next-open", "2024-01-08"), ("open-days", "2024-01-09"), ("ignore", "2024-01-07")],
)
def test_the_rule_says_how_closed_days_move_the_due_date(clerk, calendar, expected):
    clerk.enters(f"{WEEKENDS}\nSetLoanRule days=6 calendar={calendar}")
    clerk.enters("ChargeBook accession=1 person=1")
    assert due(clerk) == [expected]


@pytest.mark.parametrize(
    ("terms", "back", "owed"),
    [
        ("", "01-04", []),
        ("", "01-05", ["1.00"]),
        ("", "01-08", ["2.00"]),
        ("calendar=ignore", "01-08", ["4.00"]),
        ("grace_days=2", "01-08", []),
        ("grace_days=2", "01-09", ["3.00"]),
        ("max_fine=2.50", "01-08", ["2.00"]),
        ("max_fine=2.50", "01-09", ["2.50"]),
    ],
)
def test_a_fine_counts_open_days_beyond_grace_up_to_the_cap(clerk, terms, back, owed):
    clerk.enters(f"""
        {WEEKENDS}
        SetLoanRule days=3 fine_per_day=1 {terms}
        ChargeBook accession=1 person=1
        2024-{back} DischargeBook accession=1
    """)
    assert clerk.reads("fines", "owed") == owed


def test_a_fine_over_a_holiday_stands_after_any_later_change_of_calendar(clerk, library):
    clerk.enters(
        """
        AddPerson person=9 name=Reader
        AddBook accession=9 title=Carols
        SetLoanRule days=22 fine_per_day=1
        CloseDays first=2022-12-24 last=2022-12-26
        ChargeBook accession=9 person=9
        2022-12-28 DischargeBook accession=9
        """,
        date="2022-12-01",
    )
    assert clerk.reads("fines", "owed") == ["2.00"]
    clerk.enters("2022-12-02 OpenDays first=2022-12-24 last=2022-12-26")
    library.rebuild()
    assert clerk.reads("fines", "owed") == ["2.00"]


def test_a_loan_due_on_a_day_closed_later_is_moved_by_an_event(fining):
    fining.enters("""
        SetLoanRule loan_class=short days=10 calendar=ignore
        ChargeBook accession=1 person=1
        ChargeBook accession=3 person=1
        2024-01-03 CloseDays first=2024-01-11 last=2024-01-12
    """)
    assert due(fining) == ["2024-01-11", "2024-01-11"]
    fining.enters("2024-01-04 MoveDueDates")
    assert due(fining) == ["2024-01-13", "2024-01-11"]


def closed(clerk, first, days):
    return clerk.reads("calendar", "date", as_of=first, days=days)


def test_a_yearly_holiday_recurs_across_new_year_and_one_year_can_be_opened(clerk):
    clerk.enters("""
        OpenDays first=2024-12-31
        CloseDays first=2024-12-31 last=2025-01-01 yearly=yes
        OpenDays first=2025-12-31
    """)
    assert closed(clerk, "2024-01-01", 1100) == [
        "2024-12-31",
        "2025-01-01",
        "2026-01-01",
        "2026-12-31",
        "2027-01-01",
    ]


def test_closed_weekdays_hold_from_their_date_on(clerk):
    clerk.enters(f"""
        SetLoanRule days=0 fine_per_day=1
        ChargeBook accession=1 person=1
        2024-01-10 {WEEKENDS}
        2024-01-15 DischargeBook accession=1
    """)
    assert clerk.reads("fines", "owed") == ["12.00"]
    assert clerk.is_refused("2024-01-09 SetClosedWeekdays").code == "out-of-order"


def test_a_late_charge_is_decided_by_the_rule_calendar_and_category_of_its_day(fining):
    fining.enters("""
        SetLoanRule category=faculty days=90
        2024-02-01 SetLoanRule days=3
        2024-02-01 CloseDays first=2024-01-15
        2024-02-01 ChangePerson person=1 category=faculty
        2024-02-01 ChangeBook accession=1 reference=yes
        2024-01-05 ChargeBook accession=1 person=1
    """)
    assert due(fining) == ["2024-01-15"]


def test_a_library_that_never_opens_refuses_a_loan(clerk):
    clerk.enters("""
        CloseDays first=2024-01-01 last=2024-06-30 yearly=yes
        CloseDays first=2024-07-01 last=2024-12-31 yearly=yes
    """)
    assert clerk.is_refused("ChargeBook accession=1 person=1").code == "no-open-day"


@pytest.mark.parametrize(
    ("command", "field"),
    [
        ("SetLoanRule days=1 fine_per_day=-1", "fine_per_day"),
        ("SetLoanRule days=1 max_fine=0.001", "max_fine"),
        ("SetClosedWeekdays weekdays=mon,tue,wed,thu,fri,sat,sun", "weekdays"),
        ("CloseDays first=2024-02-02 last=2024-02-01", "last"),
        ("CloseDays first=2024-02-02 last=2204-02-03", "last"),
        ("ChargeBook accession=1 person=1 due=2023-12-31", "due"),
    ],
)
def test_nonsense_is_invalid_and_names_its_field(clerk, command, field):
    refusal = clerk.is_refused(command)
    assert (refusal.code, refusal.field) == ("invalid", field)


TERMS = """
    SetLoanRule category=faculty days=14 until_term_end=yes fine_per_day=1
    SetTerm term=spring last=2024-03-31
    SetTerm term=summer last=2024-07-31
"""


def test_a_term_loan_runs_to_the_first_end_of_term_that_is_far_enough_off(clerk):
    outcome = clerk.enters(f"""{TERMS}
        {WEEKENDS}
        2024-03-17 ChargeBook accession=1 person=2
        2024-03-18 ChargeBook accession=2 person=2
        2024-08-01 ChargeBook accession=3 person=2
    """)
    assert due(clerk) == ["2024-04-01", "2024-07-31", "2024-08-15"]  # 31 March is a Sunday.
    assert ["SetTerm" in warning.message for warning in outcome.warnings] == [True]


def test_term_loans_are_carried_unless_they_are_wanted(clerk):
    outcome = clerk.enters(f"""{TERMS}
        ChargeBook accession=1 person=2
        ChargeBook accession=2 person=1
        ChargeBook accession=3 person=2
        PlaceHold accession=3 person=1
        2024-04-02 CarryLoans term=summer
    """)
    assert due(clerk) == ["2024-07-31", "2024-01-29", "2024-03-31"]
    assert clerk.reads("fines", "person owed") == [("2", "2.00")]
    assert "book 3" in outcome.warnings[0].message
    assert clerk.is_refused("2024-04-02 CarryLoans term=spring").code == "invalid"
