import pytest

LOAN = "InterlibraryLoan interlibrary_loan=1"


@pytest.fixture
def arrived(clerk):
    clerk.enters(f"""
        RequestInterlibraryLoan person=1 title='Rare Earths'
        2024-01-05 Receive{LOAN} due_back=2024-02-01 lender='Sample College'
    """)
    return clerk


def test_a_book_goes_through_every_step_and_is_never_in_the_catalogue(arrived, library):
    arrived.enters(f"2024-01-06 Lend{LOAN}\n2024-01-20 Discharge{LOAN}\n2024-01-21 SendBack{LOAN}")
    days = ("2024-01-01", "2024-01-05", "2024-01-06", "2024-01-20", "2024-01-21")
    assert [arrived.reads("interlibrary-loans", "status due", as_of=day) for day in days] == [
        [("requested", None)],
        [("arrived", None)],
        [("lent", "2024-02-01")],
        [("returned", None)],
        [],
    ]
    assert arrived.reads("interlibrary-loans", "lender", finished=True) == ["Sample College"]
    assert library.search("rare", as_of="2024-01-06").rows == []
    assert len(arrived.reads("book-01", "title", as_of="2024-01-06")) == 4


def test_it_is_lent_no_later_than_the_lenders_date(arrived):
    assert arrived.is_refused(f"2024-01-06 Lend{LOAN} due=2024-02-02 override=yes").field == "due"
    assert arrived.is_refused(f"2024-02-02 Lend{LOAN}").field == "due"
    arrived.enters(f"2024-01-06 Lend{LOAN}\n2024-01-07 Renew{LOAN} due_back=2024-01-15")
    rows = arrived.reads("interlibrary-loans", "due overdue", as_of="2024-01-16")
    assert rows == [("2024-01-15", True)]


def test_a_step_out_of_turn_names_the_next_one(arrived):
    arrived.enters(f"2024-01-06 Lend{LOAN}")
    assert "DischargeInterlibraryLoan" in arrived.is_refused(f"2024-01-07 SendBack{LOAN}").message
    assert arrived.is_refused(f"2024-01-05 Discharge{LOAN}").code == "out-of-order"


def test_the_reader_must_be_in_good_standing_and_stays_until_it_ends(arrived):
    arrived.enters("BlockPerson person=1 reason=Why")
    assert arrived.is_refused(f"2024-01-06 Lend{LOAN}").code == "blocked"
    assert arrived.is_refused("2024-01-06 DeletePerson person=1").code == "in-use"
    arrived.enters(f"2024-01-06 SendBack{LOAN}\n2024-01-06 DeletePerson person=1")
