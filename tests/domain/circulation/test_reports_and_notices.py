import email.policy
from datetime import date, timedelta

import pytest

from stackroom import Library
from stackroom.cli import demo
from stackroom.formats.writing.documents.loan_notices import document
from stackroom.formats.writing.pieces import POSTCARD, Window

DAY = "2024-01-15"


@pytest.fixture
def busy(fining):
    """On DAY, book 1 is four days late, book 3 is due tomorrow and book 4 is at the bindery."""
    fining.enters("""
        ChargeBook accession=1 person=1
        ChargeBook accession=2 person=1
        ChargeToPlace accession=4 place=bindery
        2024-01-06 ChargeBook accession=3 person=3
        2024-01-14 DischargeBook accession=2
    """)
    return fining


def test_everything_out_is_listed_in_shelf_order_with_the_overdue_marked(busy):
    rows = busy.reads("in-circulation", "accession overdue", as_of=DAY)
    assert rows == [("4", False), ("3", False), ("1", True)]
    assert busy.reads("in-circulation", "accession", as_of=DAY, overdue=True) == ["1"]
    assert busy.reads("in-circulation", "accession", collection="annex") == ["3"]


def test_long_term_loans_leave_out_short_ones_however_often_renewed(busy):
    busy.enters("2024-01-15 ChargeBook accession=2 person=2 due=2024-03-15")
    busy.enters("2024-06-01 RenewLoan accession=1")
    assert busy.reads("long-term-loans", "accession") == ["2"]


def test_fines_due_brings_together_books_out_and_books_returned_late(busy):
    assert busy.reads("fines-due", "person accession kind days_late amount", as_of=DAY) == [
        ("1", "1", "still-out", 4, "4.00"),
        ("1", "2", "fine", 3, "3.00"),
    ]


def test_payments_settle_the_oldest_fine_first(busy):
    busy.enters("DischargeBook accession=1\nPayFine person=1 amount=3.50", date=DAY)
    assert busy.reads("fines-due", "accession amount", as_of=DAY) == [("1", "3.50")]


def test_the_shelf_search_looks_two_days_ahead_and_skips_what_was_noticed(busy):
    assert busy.reads("pre-notice", "accession", as_of="2024-01-14") == ["1"]
    assert busy.reads("pre-notice", "accession", as_of=DAY) == ["3", "1"]
    busy.enters("SendNotices", date=DAY)
    assert busy.reads("pre-notice", "accession", as_of=DAY) == ["3"]


def test_a_day_keeps_its_discharges_even_two_of_one_book(busy):
    again = "ChargeBook accession=2 person=2\nDischargeBook accession=2"
    busy.enters(again, date="2024-01-14")
    busy.enters(again, date="2024-01-20")
    rows = busy.reads("discharges", "person fine", as_of="2024-01-14")
    assert rows == [("1", "3.00"), ("2", "0.00")]
    assert busy.reads("discharges", "person", as_of=DAY) == []


def test_an_account_has_loans_holds_fines_and_payments(busy, library):
    busy.enters("PlaceHold accession=3 person=1\nWaiveFine person=1 amount=1", date=DAY)
    account = library.report("account", person="1", as_of=DAY)
    kinds = ["registered", "on-loan", "hold-waiting", "fine", "waiver"]
    assert [row["kind"] for row in account.rows] == kinds
    assert account.totals == {"accruing": "4.00", "owed": "2.00"}


def test_use_counts_a_loan_where_the_book_was_when_it_was_lent(busy):
    busy.enters(
        "ChangeBook accession=2 collection=annex\nChargeBook accession=2 person=2", "2024-02-01"
    )
    assert busy.reads("use", "month collection loan_class loans") == [
        ("2024-01", "annex", "short", 1),
        ("2024-01", "main", None, 2),
        ("2024-02", "annex", None, 1),
    ]
    assert busy.reads("use", "loans", by="collection") == [2, 2]
    assert busy.reads("use", "loans", by="month", as_of="2024-01-05") == [2]
    assert busy.reads("use", "loans", by="month", since="2024-01-06") == [1, 1]


def test_the_desk_the_fines_list_and_the_notice_give_the_same_fine(clerk, run):
    clerk.enters("""
        SetClosedWeekdays weekdays=sat,sun
        SetLoanRule days=3 fine_per_day=0.35 grace_days=1
        ChargeBook accession=1 person=1
    """)
    fine = "2.45"  # Due on Thursday the 4th; open on the 5th, the 8th to 12th and the 15th.
    assert clerk.reads("fines", "accruing", as_of=DAY) == [fine]
    assert clerk.reads("fines-due", "amount", as_of=DAY) == [fine]
    assert f"Fines so far: {fine} USD" in run(f"report notices --as-of {DAY}").stdout
    assert f"7 days late, fine {fine}" in run(f"desk --returns --date {DAY}", input="1\n").stdout


def test_no_notice_goes_twice_unless_a_repeat_is_asked_for(busy):
    assert busy.reads("notices", "accession", as_of=DAY) == ["1"]
    busy.enters("SendNotices", date=DAY)
    assert busy.reads("notices", "accession", as_of=DAY) == []
    assert busy.reads("notices", "date fine", sent=True) == [(DAY, "4.00")]
    busy.enters("SendNotices", date="2024-01-14")
    assert busy.reads("notices", "accession", sent=True) == []
    assert busy.reads("notices", "accession", as_of="2024-01-21", again_after=7) == ["3"]
    assert busy.reads("notices", "accession", as_of="2024-01-22", again_after=7) == ["1", "3"]


def test_a_renewed_loan_that_is_overdue_again_gets_a_new_notice(busy):
    busy.enters("SendNotices\nRenewLoan accession=1", date=DAY)
    assert busy.reads("notices", "due", person="1") == ["2024-01-25"]


def test_a_person_gets_one_notice_for_everything(busy, run, tmp_path):
    busy.enters(
        """
        ChargeBook accession=2 person=1
        RecallBook accession=2
        PlaceHold accession=3 person=1
        DischargeBook accession=3
        """,
        date=DAY,
    )
    run(f"report notices --as-of {DAY} --format eml -o {tmp_path}/mail")
    (file,) = (tmp_path / "mail").iterdir()
    message = email.message_from_bytes(file.read_bytes(), policy=email.policy.default)
    assert message["To"].addresses[0].addr_spec == "a@example.org"
    body = message.get_body(("plain",)).get_content()
    assert all(words in body for words in ("another reader", "Overdue", "Waiting for you"))
    run(f"report notices --as-of {DAY} -o {tmp_path}/cards.pdf")
    assert (tmp_path / "cards.pdf").read_bytes().startswith(b"%PDF")


def test_a_notice_can_be_a_letter_so_that_the_post_sees_no_titles(busy, library):
    cards, letters = (
        document(library.report("notices", as_of=DAY, letters=choice)) for choice in (False, True)
    )
    assert (cards.stock, letters.stock) == (POSTCARD, None)
    (piece,) = letters.pieces
    assert not piece.back
    assert Window(piece.to.postal) in piece.blocks


def test_the_audit_trail_says_who_took_a_book_back_and_when_that_was_entered(clerk, library, run):
    library.do("ChargeBook", accession=1, person=1, date="2024-01-02", operator="day")
    library.do("DischargeBook", accession=1, date="2024-01-09", operator="night")
    rows = run.json("audit --book 1")["rows"][-2:]
    assert [(row["operator"], row["date"], row["data"]["person"]) for row in rows] == [
        ("day", "2024-01-02", "1"),
        ("night", "2024-01-09", "1"),
    ]
    assert rows[1]["recorded"] > "2024-01-10"


@pytest.mark.slow
@pytest.mark.parametrize("days", range(0, 366, 23))
def test_the_demo_has_a_year_of_loans_whatever_the_day(tmp_path, days):
    today = date(2024, 1, 1) + timedelta(days)
    with Library.create(tmp_path / "library") as library:
        demo.fill(library, today)
        assert len(library.report("use", by="month").rows) >= 12
        assert library.report("holds-to-pull", as_of=today).rows
