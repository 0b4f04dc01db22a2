"""The weeks in which the new fiscal year is open and the old one still takes invoices."""

import pytest

INVOICE = "RecordInvoice vendor=V fund=A"


@pytest.fixture(autouse=True)
def opening(clerk):
    """The generation that opened year 2 on 1 July, with an order of 40.00 left in year 1."""
    clerk.enters(
        "PlaceOrder title=Ferns vendor=V fund=A price=40\nAllocateFund fund=A amount=70 bonus=yes"
    )
    return clerk.enters("2024-07-01 OpenYear percent=103.5").generation


def test_the_new_year_starts_from_the_old_allocation_without_its_bonus(clerk, totals):
    assert totals() == "1035.00 0.00 0.00 0.00 1035.00"
    assert totals(year=1) == totals(as_of="2024-06-30") == "1070.00 40.00 0.00 0.00 1030.00"
    assert clerk.reads("fiscal-years", "opened closed") == [
        ("2024-01-01", None),
        ("2024-07-01", None),
    ]


def test_an_entry_goes_by_its_order_or_its_date_unless_a_year_is_given(clerk, totals):
    clerk.enters(f"""
        2024-07-02 {INVOICE} invoice=N amount=5
        2024-06-28 {INVOICE} invoice=L amount=10
        2024-07-03 {INVOICE} invoice=M amount=20 fiscal_year=1
        2024-07-04 ReceiveOrder order=1 invoice=R cost=41
        2024-07-05 PrepareVoucher vendor=V
        2024-07-06 PayVoucher voucher=1
    """)
    assert totals(year=1) == "1070.00 0.00 0.00 71.00 999.00"
    assert totals(year=2) == "1035.00 0.00 0.00 5.00 1030.00"
    assert clerk.library.verify().problems == []


def test_closing_carries_what_is_owed_into_the_year_that_is_open(clerk, totals):
    clerk.enters(f"2024-07-02 {INVOICE} invoice=N amount=5\n2024-07-20 CloseYear")
    assert clerk.reads("fiscal-years", "closed") == ["2024-07-20", None]
    assert totals() == "1075.00 40.00 5.00 0.00 1030.00"
    clerk.enters(
        "2024-08-01 ReceiveOrder order=1 invoice=R cost=41\n2025-07-01 OpenYear percent=100"
    )
    assert totals(year=2) == "1075.00 0.00 46.00 0.00 1029.00"
    assert totals(year=3) == "1035.00 0.00 0.00 0.00 1035.00"
    assert clerk.library.verify().problems == []


def test_each_year_has_its_own_money_to_spend(clerk):
    order = "2024-07-02 PlaceOrder title=Oaks vendor=V fund=A price=1033"
    assert "in fiscal year 1 has 1030.00" in clerk.is_refused(f"{order} fiscal_year=1").message
    clerk.enters(order)


@pytest.mark.parametrize(
    ("entry", "code"),
    [
        ("2024-07-02 OpenYear", "duplicate"),
        ("2024-06-30 CloseYear", "out-of-order"),
        ("2024-06-30 AllocateFund fund=A amount=1 fiscal_year=2", "out-of-order"),
        ("2024-07-02 AllocateFund fund=A amount=1 fiscal_year=2024", "invalid"),
        (
            "2024-07-02 CloseYear\n2024-07-02 AllocateFund fund=A amount=1 fiscal_year=1",
            "closed-year",
        ),
    ],
)
def test_what_no_open_year_can_take_is_refused(clerk, entry, code):
    assert clerk.is_refused(entry).code == code


def test_the_close_protects_only_the_old_years_entries(clerk, totals):
    old = clerk.enters("2024-07-02 EnterInvoice vendor=V invoice=O lines=40:1 total=40").generation
    new = clerk.enters(f"2024-07-02 {INVOICE} invoice=N amount=5").generation
    clerk.enters("""
        2024-07-03 PrepareVoucher vendor=V invoices=N
        2024-07-03 PayVoucher voucher=1
        2024-07-20 CloseYear
        2024-07-21 VoidVoucher voucher=1
    """)
    assert [x.code for x in clerk.library.undo(generation=old, reason="Slip").refused] == [
        "closed-year"
    ]
    assert clerk.library.correct(generation=new, set={"fund": "B"}, reason="Slip").refused == []
    assert totals("B") == "1035.00 0.00 5.00 0.00 1030.00"


def test_the_opening_can_be_corrected_and_has_the_new_years_entries_as_dependents(
    clerk, totals, opening
):
    clerk.enters(f"2024-07-02 {INVOICE} invoice=N amount=5")
    (refusal,) = clerk.library.undo(generation=opening, reason="Slip").refused
    assert refusal.code == "has-dependents"
    changes = {"percent": "90", "date": "2024-07-03"}
    assert clerk.library.correct(generation=opening, set=changes, reason="Slip").refused == []
    assert totals(year=1) == "1070.00 40.00 5.00 0.00 1025.00"
    assert totals(year=2) == "900.00 0.00 0.00 0.00 900.00"


def test_a_percentage_that_looks_like_a_rise_warns(warnings):
    (warning,) = warnings("2024-07-02 CloseYear\n2025-07-01 OpenYear percent=3")
    assert "100 is the same again" in warning
