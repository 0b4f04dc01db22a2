import pytest


def statuses(clerk, as_of, columns="number status", journal="J"):
    return clerk.reads("issues", columns, journal=journal, as_of=as_of)


def test_an_issue_is_late_from_the_day_after_it_is_expected(serials):
    serials.enters("ChangeJournal journal=J delivery=air-mail")
    assert statuses(serials, "2024-01-29", "expected status") == [("2024-01-29", "expected")]
    assert statuses(serials, "2024-01-30", "status") == ["late"]


def test_with_no_number_the_issue_after_the_latest_is_checked_in(serials):
    serials.enters("""
        2024-01-16 ReceiveIssue journal=J
        2024-03-16 ReceiveIssue journal=J number=3
        2024-04-16 ReceiveIssue journal=J
    """)
    assert statuses(serials, "2024-05-15", "number status gap") == [
        ("1", "received", False),
        ("2", "late", True),
        ("3", "received", False),
        ("4", "received", False),
        ("5", "expected", False),
    ]


def test_a_promised_issue_keeps_its_place_when_a_later_one_comes_first(serials):
    serials.enters("""
        2024-03-20 RecordReminderResponse journal=J volume=5 number=3 response=will-supply promised=2024-05-10
        2024-04-16 ReceiveIssue journal=J volume=5 number=4
        2024-05-09 ReceiveIssue journal=J volume=5 number=3
    """)  # noqa: E501
    assert statuses(serials, "2024-05-10", "number received")[2:] == [
        ("3", "2024-05-09"),
        ("4", "2024-04-16"),
    ]


@pytest.mark.parametrize("typed", ["5/6", "5-6", "05/06"])
def test_an_unannounced_combined_issue_settles_both_numbers(serials, typed):
    serials.enters(f"2024-06-01 ReceiveIssue journal=J volume=5 number={typed}")
    assert statuses(serials, "2024-06-30", "status came_as")[4:] == [("received", ["5/6"])] * 2
    assert serials.reads("reminders", "number", as_of="2024-07-10") == ["1", "2", "3", "4"]
    again = serials.is_refused("2024-06-20 ReceiveIssue journal=J volume=5 number=6")
    assert again.code == "duplicate"
    assert "no.5/6" in again.message


def test_half_of_a_predicted_double_issue_leaves_it_wanted(serials):
    outcome = serials.enters("""
        SetPattern journal=J first_date=2024-01-15 volume=5 number=1 per_volume=12 combine_months=1,2 combined_numbers=each
        2024-01-16 ReceiveIssue journal=J volume=5 number=1
        2024-02-16 ReceiveIssue journal=J volume=5 number=2
    """)  # noqa: E501
    assert "predicted as one" in outcome.warnings[0].message
    assert statuses(serials, "2024-02-15") == [("1/2", "late")]
    assert statuses(serials, "2024-02-16") == [("1/2", "received")]


def test_each_copy_comes_on_its_own_and_a_lacking_one_is_claimed(serials):
    serials.enters("""
        ChangeJournal journal=J copies=3
        2024-01-20 ReceiveIssue journal=J volume=5 number=1 copy=2
        2024-01-16 ReceiveIssue journal=J copy=1
    """)
    assert serials.reads("reminders", "number lacking_copies", as_of="2024-02-01") == [("1", [3])]
    assert (
        serials.is_refused("2024-02-02 ReceiveIssue journal=J number=1 copy=2").code == "duplicate"
    )
    assert serials.is_refused("2024-02-02 ReceiveIssue journal=J number=1 copy=4").code == "invalid"
    serials.enters("2024-02-02 ReceiveIssue journal=J volume=5 number=1")
    assert statuses(serials, "2024-02-02", "received") == ["2024-02-02"]


def test_taking_more_copies_reopens_no_earlier_issue(serials):
    serials.enters("""
        2024-01-16 ReceiveIssue journal=J
        2024-02-01 ChangeJournal journal=J copies=2
    """)
    assert statuses(serials, "2024-02-10") == [("1", "received")]


def test_a_part_settles_its_number_and_a_supplement_does_not(serials):
    serials.enters("""
        2024-01-16 ReceiveIssue journal=J volume=5 number=1 part=1
        2024-01-18 ReceiveIssue journal=J volume=5 number=1 part=2
        2024-02-16 ReceiveIssue journal=J volume=5 number=2 category=supplement
    """)
    assert statuses(serials, "2024-02-20", "number part status came_as") == [
        ("1", None, "received", ["1 pt.1", "1 pt.2"]),
        ("2", None, "late", []),
        ("2", "suppl.", "received", []),
    ]
    refusal = serials.is_refused("2024-02-20 ReceiveIssue journal=J volume=5 number=1 part=2")
    assert refusal.code == "duplicate"


def test_a_number_that_was_not_predicted_is_kept_with_a_warning(serials):
    outcome = serials.enters("2024-01-20 ReceiveIssue journal=J volume=55 number=1")
    assert "not predicted" in outcome.warnings[0].message
    assert statuses(serials, "2024-01-20", "volume status") == [("5", "late"), ("55", "received")]


def test_an_undone_check_in_is_wanted_again_and_can_be_made_again(serials):
    serials.enters("""
        2024-01-16 ReceiveIssue journal=J volume=5 number=1/2
        2024-01-20 UndoCheckIn journal=J volume=5 number=2
    """)
    assert statuses(serials, "2024-01-19", "status") == ["received"]
    assert statuses(serials, "2024-02-20", "status") == ["late", "late"]
    assert serials.reads("arrivals", "number", since="2024-01-01", as_of="2024-01-31") == []
    serials.enters("2024-01-20 ReceiveIssue journal=J")
    assert statuses(serials, "2024-02-20", "status") == ["received", "late"]


def test_only_a_check_in_that_stands_can_be_undone(serials):
    serials.enters("2024-01-16 ReceiveIssue journal=J")
    undo = "UndoCheckIn journal=J volume=5"
    assert serials.is_refused(f"2024-01-15 {undo} number=1").code == "out-of-order"
    assert serials.is_refused(f"2024-01-17 {undo} number=2").code == "unknown-record"


def test_an_issue_marked_missing_is_claimed_at_once_until_it_comes_or_is_unmarked(serials):
    serials.enters("""
        2024-01-05 MarkIssueMissing journal=J volume=4 number=12 issue_date=2023-12-15
        2024-01-05 MarkIssueMissing journal=J volume=4 number=11 part=2
        2024-01-10 MarkIssueMissing journal=J volume=5 number=1
        2024-01-11 UnmarkIssueMissing journal=J volume=4 number=11 part=2
        2024-01-12 ReceiveIssue journal=J volume=4 number=12
    """)
    assert serials.reads("reminders", "number part due", as_of="2024-01-10") == [
        ("12", None, "2024-01-05"),
        ("11", "2", "2024-01-05"),
        ("1", None, "2024-01-10"),
    ]
    assert serials.reads("reminders", "number", as_of="2024-01-12") == ["1"]


def test_a_gap_in_an_irregular_title_is_shown_claimed_and_filled_in_its_place(serials):
    serials.enters("""
        AddJournal journal=I title=Occasional frequency=irregular publisher=P
        2024-02-01 ReceiveIssue journal=I volume=1 number=1
        2024-06-01 ReceiveIssue journal=I volume=1 number=3
        2024-08-01 ReceiveIssue journal=I
        2024-09-01 ReceiveIssue journal=I volume=1 number=2
    """)
    assert statuses(serials, "2024-05-31", "number", "I") == ["1"]
    assert serials.reads("reminders", "number due", journal="I", as_of="2024-08-01") == [
        ("2", "2024-07-02")
    ]
    assert statuses(serials, "2024-09-01", journal="I") == [(n, "received") for n in "1234"]


def test_a_journal_with_nothing_to_go_by_needs_a_number(serials):
    serials.enters("AddJournal journal=N title=New frequency=monthly")
    assert "SetPattern" in serials.is_refused("ReceiveIssue journal=N").message


def test_the_days_arrivals_are_listed_once_each_by_title(serials):
    serials.enters("""
        AddJournal journal=K title='The Atom' frequency=weekly copies=2
        2024-01-16 ReceiveIssue journal=J
        2024-01-16 ReceiveIssue journal=K volume=1 number=1 copy=1
        2024-01-16 ReceiveIssue journal=K volume=1 number=1 copy=2
        2024-01-17 ReceiveIssue journal=K
    """)
    assert serials.reads("arrivals", "journal number", as_of="2024-01-16") == [
        ("K", "1"),
        ("J", "1"),
    ]


def test_special_issues_that_were_listed_can_be_left_out(serials):
    serials.enters("2024-01-16 ReceiveIssue journal=J category=review description=Sheaths")
    serials.library.report("special-issues", as_of="2024-01-31", issue=True)
    serials.enters("2024-02-16 ReceiveIssue journal=J category=special description=Arcs")
    assert serials.reads("special-issues", "description") == ["Sheaths", "Arcs"]
    assert serials.reads("special-issues", "description", new=True, as_of="2024-02-29") == ["Arcs"]


def test_ordering_proceedings_that_are_held_as_an_issue_warns(serials):
    def warnings(title):
        outcome = serials.enters(f"2024-02-01 PlaceOrder title='{title}' vendor=V fund=F price=1")
        return [each.message for each in outcome.warnings if "Plasma Letters" in each.message]

    serials.enters("""
        AddFund fund=F name=Books
        AllocateFund fund=F amount=100
        2024-01-16 ReceiveIssue journal=J category=proceedings description='Proc. of the Oslo Conference on Dusty Plasmas'
    """)  # noqa: E501
    assert "v.5 no.1" in warnings("Dusty plasmas: proceedings")[0]
    assert warnings("Plasmas") == warnings("Dusty Roads") == []
    serials.enters("2024-01-20 UndoCheckIn journal=J volume=5 number=1")
    assert warnings("Dusty Plasmas") == []


def test_a_late_entry_with_no_number_is_the_issue_that_was_next_on_its_day(serials):
    serials.enters("""
        2024-03-16 ReceiveIssue journal=J volume=5 number=3
        2024-01-16 ReceiveIssue journal=J
    """)
    assert statuses(serials, "2024-03-31", "status") == ["received", "late", "received"]


def test_an_index_neither_makes_a_gap_nor_dates_its_volume(serials):
    serials.enters("""
        2024-01-16 ReceiveIssue journal=J
        2025-03-01 ReceiveIssue journal=J volume=5 number=index category=index
    """)
    assert not any(statuses(serials, "2025-03-01", "gap"))
    assert serials.reads("volumes", "years", as_of="2025-03-01") == ["2024", "2025"]


def test_the_outstanding_issues_are_those_still_awaited(serials):
    came = (f"2024-{month:02}-16 ReceiveIssue journal=J number={month}" for month in range(4, 12))
    serials.enters("\n".join(came))
    serials.enters("""
        2024-01-16 ReceiveIssue journal=J
        2024-04-01 RecordReminderResponse journal=J volume=5 number=2 response=unavailable
    """)
    assert serials.reads("issues", "number status gap", outstanding=True, as_of="2024-12-15") == [
        ("3", "late", True),
        ("12", "expected", False),
    ]


def test_a_number_may_be_typed_with_its_caption_as_the_reports_cite_it(serials):
    outcome = serials.enters("2024-02-16 ReceiveIssue journal=J volume='Vol. 5' number=no.1-2")
    assert outcome.warnings == []
    assert serials.reads("issues", "status", as_of="2024-02-16") == ["received", "received"]


@pytest.mark.parametrize(
    ("last", "number", "meant"),
    [(12, 11, ("5", "11")), (12, 2, ("6", "2")), (11, 1, ("6", "1")), (1, 2, ("5", "2"))],
)
def test_a_number_typed_alone_in_january_finds_its_volume(serials, last, number, meant):
    serials.enters(f"""
        2024-12-16 ReceiveIssue journal=J volume=5 number={last}
        2025-01-20 ReceiveIssue journal=J number={number}
    """)
    assert serials.reads("arrivals", "volume number", as_of="2025-01-20") == [meant]


def test_a_number_marked_missing_that_comes_combined_is_listed_and_claimed_once(serials):
    serials.enters("""
        AddJournal journal=K title=Occasions frequency=irregular vendor=V copies=2
        MarkIssueMissing journal=K volume=1 number=5
        ReceiveIssue journal=K volume=1 number=5/6 copy=1
    """)
    assert serials.reads("issues", "number came_as", journal="K") == [
        ("5", ["5/6"]),
        ("6", ["5/6"]),
    ]
    assert serials.reads("reminders", "number", journal="K") == ["5", "6"]
