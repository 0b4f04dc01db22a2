"""Whole invoices, and invoices that come before or after their books."""

import pytest

ORDERS = """
    PlaceOrder title=Ferns vendor=V fund=A price=40
    PlaceOrder title=Mosses vendor=V fund=B price=10 copies=3
"""
ENTER = "EnterInvoice vendor=V invoice=I-1"


@pytest.fixture(autouse=True)
def orders(clerk):
    clerk.enters(ORDERS)


def test_tax_postage_and_discount_are_spread_to_the_cent(clerk, totals):
    clerk.enters(f"{ENTER} lines=40:1;30:2;30::A tax=8.01 postage=1 discount=0.05 total=108.96")
    # Tax is 320.4, 240.3 and 240.3 cents, and the discount 2, 1.5 and 1.5.
    assert clerk.reads("invoices", "tax discount amount postage total") == [
        ("3.21", "0.02", "43.19", "0.40", "43.59"),
        ("2.40", "0.02", "32.38", "0.30", "32.68"),
        ("2.40", "0.01", "32.39", "0.30", "32.69"),
    ]
    assert totals("A") == "1000.00 0.00 76.28 0.00 923.72"
    assert totals("B") == "1000.00 0.00 32.68 0.00 967.32"
    assert clerk.library.verify().problems == []


def test_foreign_lines_add_up_to_the_converted_total(clerk):
    clerk.enters(f"{ENTER} lines=1::A;1::A;1::B total=3 currency=EUR rate=1.005")
    assert clerk.reads("invoices", "total") == ["1.01", "1.00", "1.01"]  # 3.015 is 3.02.


def test_a_credit_among_the_lines_takes_no_postage(clerk):
    clerk.enters(f"{ENTER} lines=40:1;-40::B postage=3 total=3")
    assert clerk.reads("invoices", "total") == ["43.00", "-40.00"]


@pytest.mark.parametrize(
    ("fields", "code", "said"),
    [
        ("lines=40:1 postage=2 total=43", "invalid", "difference of 1.00"),
        ("lines=40:1;5 total=45", "invalid", "invoice line 2: it needs either an order or a fund"),
        ("lines=40:1;5:9 total=45", "unknown-record", "invoice line 2: there is no order 9"),
        ("lines=40:1:::2 total=40", "invalid", "only 1 copy not yet invoiced"),
        ("lines=40.001:1 total=40", "invalid", "decimal places"),
        ("lines=40:1 discount=-4 total=44", "invalid", "no sign"),
        ("lines=40:1 total=40 vendor=W", "invalid", "is with supplier V"),
    ],
)
def test_a_faulty_invoice_is_refused_with_the_cause(clerk, fields, code, said):
    refusal = clerk.is_refused(f"{ENTER} {fields}")
    assert refusal.code == code
    assert said in refusal.message


@pytest.mark.parametrize(
    "first", [f"{ENTER} lines=5::A total=5", "ReceiveOrder order=1 invoice=i-1 cost=40"]
)
def test_an_invoice_is_entered_once(clerk, first):
    clerk.enters(first)
    assert clerk.is_refused(f"{ENTER} lines=30:2 total=30").code == "duplicate"


def test_copies_received_without_an_invoice_stay_encumbered(clerk, totals):
    clerk.enters("ReceiveOrder order=2 copies=2")
    assert totals("B") == "1000.00 30.00 0.00 0.00 970.00"
    assert clerk.reads("awaiting-invoice", "order") == ["2"]
    clerk.enters(f"{ENTER} lines=23:2 total=23\nShelveOrder order=2")
    assert totals("B") == "1000.00 10.00 23.00 0.00 967.00"
    assert clerk.reads("awaiting-invoice", "order") == []
    assert clerk.reads("book-07", "price") == ["11.50", "11.50"]
    assert clerk.reads("orders", "cost") == ["0.00", "23.00"]
    assert clerk.reads("vendor-spending", "copies median_days") == [(2, 0)]


@pytest.mark.parametrize(
    "cancel", ["CancelOrder order=2", "RecordVendorReport order=2 report=sold"]
)
def test_cancelling_keeps_the_money_for_copies_that_await_their_invoice(clerk, totals, cancel):
    clerk.enters(f"ReceiveOrder order=2 copies=1\n{cancel}")
    assert totals("B") == "1000.00 10.00 0.00 0.00 990.00"
    clerk.enters("UndoReceipt order=2")
    assert totals("B") == "1000.00 0.00 0.00 0.00 1000.00"


@pytest.mark.parametrize("half", ["invoice=I-1", "cost=40", "postage=2"])
def test_a_receipt_with_half_a_charge_is_refused(clerk, half):
    assert clerk.is_refused(f"ReceiveOrder order=1 {half}").code == "invalid"


def test_a_prepaid_book_is_counted_once_and_is_still_awaited(clerk, totals, warnings):
    clerk.enters(f"{ENTER} lines=40:1 total=40")
    assert totals("A") == "1000.00 0.00 40.00 0.00 960.00"
    assert clerk.reads("late-orders", "order", as_of="2024-06-01") == ["1", "2"]
    assert warnings("ReceiveOrder order=1") == []
    assert totals("A") == "1000.00 0.00 40.00 0.00 960.00"


@pytest.mark.parametrize(
    "again",
    [
        "ReceiveOrder order=1 invoice=I-2 cost=40",
        "EnterInvoice vendor=V invoice=I-2 lines=40:1 total=40",
    ],
)
def test_charging_a_prepaid_order_again_warns(clerk, warnings, again):
    clerk.enters(f"{ENTER} lines=40:1 total=40")
    (warning,) = warnings(again)
    assert "already charged on invoice I-1" in warning


def test_a_cancelled_prepayment_is_refunded_by_a_credit_note(clerk, totals, warnings):
    (warning,) = warnings(f"{ENTER} lines=40:1 total=40\nCancelOrder order=1")
    assert "credit note" in warning
    clerk.enters("EnterInvoice vendor=V invoice=C-1 lines=-40:1 total=-40")
    assert totals("A") == "1000.00 0.00 0.00 0.00 1000.00"


def test_a_refunded_order_is_encumbered_again_when_it_is_reopened(clerk, totals, warnings):
    clerk.enters(f"{ENTER} lines=38:1 total=38\nCancelOrder order=1")
    clerk.enters("EnterInvoice vendor=V invoice=C-1 lines=-38:1 total=-38\nReopenOrder order=1")
    assert totals("A") == "1000.00 40.00 0.00 0.00 960.00"
    clerk.enters("ReceiveOrder order=1")
    assert clerk.reads("awaiting-invoice", "order") == ["1"]
    assert warnings("EnterInvoice vendor=V invoice=I-2 lines=44:1 total=44") == []
    assert totals("A") == "1000.00 0.00 44.00 0.00 956.00"
    clerk.enters("ShelveOrder order=1")
    assert clerk.library.show("book", "1").record["price"] == "44.00"
    assert clerk.library.verify().problems == []


@pytest.mark.parametrize(("credit", "encumbered"), [(20, "20.00"), (10, "0.00")])
def test_only_a_full_refund_encumbers_prepaid_copies_again(clerk, credit, encumbered):
    clerk.enters(f"{ENTER} lines=30:2 total=30\nReceiveOrder order=2 copies=1")
    clerk.enters(f"EnterInvoice vendor=V invoice=C-1 lines=-{credit}:2 total=-{credit}")
    assert clerk.reads("orders", "encumbered")[1] == encumbered
    assert clerk.library.verify().problems == []


def test_a_refund_at_another_rate_is_still_in_full(clerk, totals):
    clerk.enters(f"{ENTER} lines=30:1 total=30 currency=EUR rate=1.3")
    clerk.enters("EnterInvoice vendor=V invoice=C-1 lines=-30:1 total=-30 currency=EUR rate=1.1")
    assert totals("A") == "1000.00 40.00 6.00 0.00 954.00"


def test_a_line_can_be_refunded_on_its_own_invoice(clerk, totals):
    clerk.enters(f"{ENTER} lines=40:1;-40:1 total=0")
    assert totals("A") == "1000.00 40.00 0.00 0.00 960.00"


def test_changing_the_fund_of_a_prepaid_order_warns_that_its_charge_stays(clerk, totals, warnings):
    clerk.enters(f"{ENTER} lines=40:1 total=40")
    (warning,) = warnings("ChangeOrder order=1 fund=B")
    assert "stays on its old fund" in warning
    assert totals("A") == "1000.00 0.00 40.00 0.00 960.00"


def test_a_cancelled_order_is_reopened_and_received(clerk, totals):
    assert clerk.is_refused("ReopenOrder order=1").code == "invalid"
    clerk.enters("RecordVendorReport order=1 report=sold\n2024-02-01 ReopenOrder order=1")
    assert totals("A") == "1000.00 40.00 0.00 0.00 960.00"
    assert clerk.reads("orders", "status report")[0] == ("on-order", None)
    clerk.enters("2024-02-02 ReceiveOrder order=1 invoice=I-1 cost=41")
    assert totals("A") == "1000.00 0.00 41.00 0.00 959.00"


def test_a_disputed_invoice_is_left_off_a_voucher(clerk):
    entered = clerk.enters(f"{ENTER} lines=40:1;30:2 total=70").generation
    clerk.enters("RecordInvoice vendor=V fund=A invoice=B-9 amount=500")
    assert "I-1, B-9" in clerk.is_refused("PrepareVoucher vendor=V invoices=I-2").message
    clerk.enters("PrepareVoucher vendor=V invoices=I-1")
    fixed = clerk.library.correct(generation=entered, set={"invoice": "I-7"}, reason="Typo")
    assert fixed.refused == []
    assert clerk.reads("payment-file", "invoices total") == [(["I-7"], "70.00")]
    assert clerk.reads("invoices", "voucher", invoice="b 9") == [None]


def test_a_paid_invoice_can_change_its_fund_and_not_its_total(clerk, totals):
    entered = clerk.enters(f"{ENTER} lines=40:1;5::A total=45").generation
    clerk.enters("PrepareVoucher vendor=V\nPayVoucher voucher=1")

    def correct(**changes):
        return clerk.library.correct(generation=entered, set=changes, reason="Typo").refused

    assert [each.code for each in correct(lines="40:1;6::A", total="46")] == ["already-paid"]
    assert correct(lines="40:1;2::B;3::B") == []
    assert totals("B") == "1000.00 30.00 0.00 5.00 965.00"
    assert clerk.library.verify().problems == []


@pytest.mark.parametrize("other", ["fund=B", "fund=A description=Binding"])
def test_the_same_amount_on_the_same_invoice_warns(clerk, warnings, other):
    clerk.enters("RecordInvoice vendor=V invoice=I-1 amount=12 fund=A")
    (warning,) = warnings(f"RecordInvoice vendor=V invoice=I-1 amount=12 {other}")
    assert "same amount was entered on 2024-01-01" in warning


def test_a_line_that_a_credit_cancelled_can_be_entered_once_more(clerk, totals):
    line = "RecordInvoice vendor=V invoice=I-1 fund=B amount="
    clerk.enters(f"{line}12\n{line}-12\n{line}12")
    assert clerk.is_refused(f"{line}12").code == "duplicate"
    assert totals("B") == "1000.00 30.00 12.00 0.00 958.00"
