import pytest

from stackroom import UsageError


@pytest.fixture(autouse=True)
def a_year_of_spending(clerk):
    clerk.enters("""
        2024-02-01 PlaceOrder title=T vendor=V fund=A price=100 copies=3
        2024-03-01 ReceiveOrder order=1 invoice=1 cost=90 copies=1
        2024-03-02 PrepareVoucher vendor=V
        2024-03-03 PayVoucher voucher=1
        2024-04-01 ReceiveOrder order=1 invoice=2 cost=95 copies=1
    """)


@pytest.mark.parametrize(
    ("carry", "lapsing", "allocated", "balance"),
    [("no", "715.00", "195.00", "0.00"), ("yes", "0.00", "910.00", "715.00")],
)
def test_the_close_does_what_its_preview_says(clerk, totals, carry, lapsing, allocated, balance):
    preview = clerk.reads("year-end", "lapsing new_allocated new_balance", carry_balance=carry)
    assert preview[0] == (lapsing, allocated, balance)
    clerk.enters(f"2024-07-01 CloseYear carry_balance={carry}")
    assert totals() == f"{allocated} 100.00 95.00 0.00 {balance}"


def test_a_closed_year_stays_reportable(clerk, totals):
    clerk.enters("""
        2024-07-01 AllocateFund fund=A amount=1
        2024-07-01 CloseYear
        2024-07-01 AllocateFund fund=A amount=500
    """)
    assert totals(year=1) == "1001.00 100.00 95.00 90.00 716.00"
    assert totals(as_of="2024-06-30") == "1000.00 100.00 95.00 90.00 715.00"
    assert clerk.reads("fund-statement", "action", fund="A") == ["brought-forward", "allocation"]
    assert clerk.reads("fiscal-years", "year opened closed paid") == [
        (1, "2024-01-01", "2024-07-01", "90.00"),
        (2, "2024-07-01", None, "0.00"),
    ]
    with pytest.raises(UsageError, match="no fiscal year 3"):
        totals(year=3)


def test_what_was_carried_is_settled_in_the_new_year(clerk, totals):
    clerk.enters("""
        2024-07-01 CloseYear
        2024-07-02 CancelOrder order=1
        2024-07-03 PrepareVoucher vendor=V
        2024-07-04 PayVoucher voucher=2
    """)
    assert totals() == "195.00 0.00 0.00 95.00 100.00"


@pytest.mark.parametrize(
    "command",
    [
        "AllocateFund fund=A amount=1",
        "TransferFunds from_fund=A to_fund=B amount=1",
        "CorrectFund fund=A total=paid action=add amount=1 comment=X",
        "PlaceOrder title=U vendor=V fund=A price=1",
        "ChangeOrder order=1 price=1",
        "CancelOrder order=1",
        "RecordVendorReport order=1 report=sold",
        "ReceiveOrder order=1 invoice=3 cost=1",
        "UndoReceipt order=1",
        "RecordInvoice vendor=V fund=A invoice=3 amount=1",
        "PrepareVoucher vendor=V\nPayVoucher voucher=2",
        "VoidVoucher voucher=1",
        "CloseYear",
    ],
)
def test_nothing_is_posted_before_the_last_close(clerk, command):
    clerk.enters("2024-07-01 CloseYear")
    assert clerk.is_refused(command, date="2024-06-30").code == "out-of-order"


def test_a_year_is_closed_neither_before_a_posting_nor_twice_in_a_day(clerk):
    assert clerk.is_refused("2024-03-31 CloseYear").code == "out-of-order"
    clerk.enters("2024-04-01 CloseYear")
    assert clerk.is_refused("2024-04-01 CloseYear").code == "duplicate"


def test_a_voucher_paid_in_a_closed_year_needs_a_credit_note(clerk):
    clerk.enters("2024-07-01 CloseYear")
    assert "credit note" in clerk.is_refused("2024-07-02 VoidVoucher voucher=1").message
