import pytest


def test_an_order_may_take_the_last_cent_and_no_more_unless_it_overdraws(clerk, warnings):
    clerk.enters("PlaceOrder title=T vendor=V fund=A price=1000")
    one_more = "PlaceOrder title=U vendor=V fund=A price=0.01"
    assert clerk.is_refused(one_more).code == "insufficient-funds"
    assert warnings(f"{one_more} overdraw=yes") == ["fund A (Art) is now overdrawn by 0.01"]


def test_receipts_and_invoices_are_never_refused_for_lack_of_money(clerk, totals):
    clerk.enters("""
        PlaceOrder title=T vendor=V fund=A price=1000
        ReceiveOrder order=1 invoice=1 cost=1100
        RecordInvoice vendor=V fund=A invoice=2 amount=5
    """)
    assert totals() == "1000.00 0.00 1105.00 0.00 -105.00"


def test_a_late_order_is_checked_against_the_present_balance(clerk, totals):
    clerk.enters("""
        2024-03-01 AllocateFund fund=A amount=500
        2024-02-01 PlaceOrder title=T vendor=V fund=A price=1200
    """)
    assert totals(as_of="2024-02-15") == "1000.00 1200.00 0.00 0.00 -200.00"
    assert clerk.reads("fund-statement", "balance", fund="A") == ["1000.00", "-200.00", "300.00"]


def test_a_transfer_moves_allocation_and_shows_on_both_statements(clerk):
    clerk.enters("TransferFunds from_fund=A to_fund=B amount=150 comment=Atlases")
    columns = "detail allocated balance"
    assert clerk.reads("fund-statement", columns, fund="A")[1] == (
        "To B; Atlases",
        "-150.00",
        "850.00",
    )
    assert clerk.reads("fund-statement", columns, fund="B")[1] == (
        "From A; Atlases",
        "150.00",
        "1150.00",
    )


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ("to_fund=B amount=1000.01", "insufficient-funds"),
        ("to_fund=A amount=1", "invalid"),
        ("to_fund=B amount=-1", "invalid"),
        ("to_fund=Z amount=1", "unknown-record"),
    ],
)
def test_an_impossible_transfer_is_refused(clerk, fields, code):
    assert clerk.is_refused(f"TransferFunds from_fund=A {fields}").code == code


def test_matching_funds_share_an_order_from_encumbrance_to_payment(clerk, totals):
    clerk.enters("""
        SetMatchingFunds fund=A shares=A:2;B:1
        PlaceOrder title=T vendor=V fund=A price=15 copies=2
        SetMatchingFunds fund=A
        ReceiveOrder order=1 invoice=1 cost=10 copies=1
        RecordInvoice vendor=V fund=A invoice=2 amount=1
        PrepareVoucher vendor=V
        PayVoucher voucher=1
    """)
    assert totals("A") == "1000.00 10.00 0.00 7.67 982.33"
    assert totals("B") == "1000.00 5.00 0.00 3.33 991.67"


def test_each_matching_fund_must_cover_its_share(clerk):
    refusal = clerk.is_refused("PlaceOrder title=T vendor=V fund=A price=1600 shares=A:1;B:3")
    assert "fund B (Biology) has 1000.00 left and this needs 1200.00" in refusal.message


def test_a_late_invoice_is_shared_as_it_would_have_been_on_its_day(clerk):
    clerk.enters("""
        2024-03-01 SetMatchingFunds fund=A shares=A;B
        2024-02-01 RecordInvoice vendor=V fund=A invoice=1 amount=10
    """)
    assert clerk.reads("budget", "invoiced") == ["10.00", "0.00"]


@pytest.mark.parametrize(
    ("correction", "expected"),
    [
        ("total=allocated action=add", "1030.00 100.00 0.00 50.00 880.00"),
        ("total=allocated action=replace", "30.00 100.00 0.00 50.00 -120.00"),
        ("total=encumbered action=subtract", "1000.00 70.00 0.00 50.00 880.00"),
        ("total=encumbered action=replace", "1000.00 30.00 0.00 50.00 920.00"),
        ("total=paid action=add", "1000.00 100.00 0.00 80.00 820.00"),
        ("total=paid action=replace", "1000.00 100.00 0.00 30.00 870.00"),
    ],
)
def test_a_correction_changes_one_total_and_the_balance(clerk, totals, correction, expected):
    clerk.enters(f"""
        PlaceOrder title=T vendor=V fund=A price=100
        RecordInvoice vendor=V fund=A invoice=1 amount=50
        PrepareVoucher vendor=V
        PayVoucher voucher=1
        CorrectFund fund=A {correction} amount=30 comment=Audit
    """)
    assert totals() == expected
    assert clerk.reads("fund-statement", "action detail", fund="A")[-1] == ("correction", "Audit")


def test_a_late_replacement_replaces_the_total_of_its_own_day(clerk, totals):
    clerk.enters("""
        2024-03-01 AllocateFund fund=A amount=200 bonus=yes
        2024-02-01 CorrectFund fund=A total=allocated action=replace amount=900 comment=Cut
    """)
    assert totals(as_of="2024-02-01").startswith("900.00")
    assert totals().startswith("1100.00")
    assert clerk.reads("fund-statement", "action", fund="A") == [
        "allocation",
        "correction",
        "bonus",
    ]


def test_postage_has_its_own_total(clerk):
    clerk.enters("""
        PlaceOrder title=T vendor=V fund=A price=20
        PlaceOrder title=U vendor=V fund=A price=20
        ReceiveOrder order=1 invoice=1 cost=20 postage=3.50
        ReceiveOrder order=2 invoice=1 cost=20 postage=9
        UndoReceipt order=2
        RecordInvoice vendor=V fund=A invoice=2 postage=1.25
    """)
    assert clerk.reads("budget", "invoiced postage")[0] == ("24.75", "4.75")
    assert clerk.reads("vendor-spending", "amount postage total") == [("20.00", "4.75", "24.75")]


def test_a_retired_fund_takes_no_orders_and_leaves_the_budget_once_empty(clerk):
    clerk.enters("ChangeFund fund=A new_fund=OLD retired=yes")
    assert clerk.is_refused("PlaceOrder title=T vendor=V fund=OLD price=1").code == "retired"
    assert clerk.reads("budget", "fund") == ["B", "OLD"]
    clerk.enters("2024-07-01 CloseYear")
    assert clerk.reads("budget", "fund") == ["B"]
    assert clerk.reads("budget", "fund", year=1) == ["B", "OLD"]


def test_a_matching_fund_has_its_part_of_each_charge_and_they_add_up_to_its_budget(clerk, totals):
    clerk.enters("""
        SetMatchingFunds fund=A shares=A:3;B:1
        RecordInvoice vendor=V fund=A invoice=1 amount=100
        RecordInvoice vendor=V fund=B invoice=2 amount=7
    """)
    shares = clerk.reads("invoices", "total fund_share", fund="B")
    assert shares == [("100.00", "25.00"), ("7.00", "7.00")]
    assert clerk.reads("vendor-spending", "fund_share", fund="B") == ["32.00"]
    assert totals("B") == "1000.00 0.00 32.00 0.00 968.00"
    assert clerk.reads("invoices", "fund_share") == [None, None]
