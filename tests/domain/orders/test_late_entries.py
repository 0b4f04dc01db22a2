"""Entries that are dated before others which have nothing to do with them."""


def test_exchange_rates_can_be_entered_in_any_order(clerk):
    clerk.enters("""
        2024-04-01 SetExchangeRate currency=EUR rate=1.20
        2024-03-01 SetExchangeRate currency=EUR rate=1.10
        2024-03-31 RecordInvoice vendor=V fund=A invoice=1 amount=100 currency=EUR
        2024-04-01 RecordInvoice vendor=V fund=A invoice=2 amount=100 currency=EUR
    """)
    assert clerk.reads("invoices", "total") == ["110.00", "120.00"]


def test_matching_funds_can_be_entered_in_any_order(clerk):
    clerk.enters("""
        2024-04-01 SetMatchingFunds fund=A shares=A:3;B:1
        2024-03-01 SetMatchingFunds fund=A shares=A:1;B:1
        2024-02-29 RecordInvoice vendor=V fund=A invoice=1 amount=100
        2024-03-31 RecordInvoice vendor=V fund=A invoice=2 amount=100
        2024-04-01 RecordInvoice vendor=V fund=A invoice=3 amount=100
    """)
    assert clerk.reads("invoices", "fund_share", fund="A") == ["100.00", "50.00", "75.00"]


def test_a_standing_order_can_be_ended_in_a_closed_year(clerk):
    clerk.enters("""
        PlaceStandingOrder title=Mosses vendor=V fund=A
        2024-07-01 CloseYear
        2024-06-20 CancelOrder order=1
    """)
    assert clerk.reads("orders", "status", as_of="2024-06-20") == ["cancelled"]


def test_a_voucher_step_cannot_be_dated_before_its_vendor_was_merged(clerk):
    clerk.enters("""
        RecordInvoice vendor=W fund=A invoice=I-1 amount=5
        PrepareVoucher vendor=W
        2024-03-01 MergeSuppliers supplier=W into=V
    """)
    for step in "ApproveVoucher", "PayVoucher", "VoidVoucher":
        assert clerk.is_refused(f"2024-02-01 {step} voucher=1").code == "out-of-order"
