from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import Clerk

from stackroom import Library
from stackroom.domain.core.money import apportion, round_half_up


def test_eight_at_16_99_less_42_percent_is_78_83_on_every_report(clerk):
    clerk.enters("PlaceOrder title=T vendor=V fund=A price=16.99 copies=8 discount=42")
    for report in ("budget", "orders", "on-order", "department-orders", "year-end", "fiscal-years"):
        assert clerk.reads(report, "encumbered")[0] == "78.83", report
    assert clerk.reads("fund-statement", "encumbered", fund="A")[-1] == "78.83"
    assert clerk.reads("order-slips", "estimate") == ["78.83"]


def test_what_is_left_of_an_order_is_rounded_once_too(clerk, totals):
    clerk.enters("""
        PlaceOrder title=T vendor=V fund=A price=16.99 copies=8 discount=42
        ReceiveOrder order=1 invoice=1 cost=29.56 copies=3
    """)
    assert totals() == "1000.00 49.27 29.56 0.00 921.17"


def test_a_hundred_splits_three_ways_and_its_credit_note_undoes_it(clerk):
    clerk.enters("""
        AddFund fund=C name=Chemistry
        RecordInvoice vendor=V fund=A invoice=1 amount=100 shares=A;B;C
    """)
    assert clerk.reads("budget", "invoiced") == ["33.34", "33.33", "33.33"]
    clerk.enters("RecordInvoice vendor=V fund=A invoice=1 amount=-100 shares=A;B;C")
    assert clerk.reads("budget", "invoiced") == ["0.00"] * 3


@settings(deadline=None, derandomize=True)
@given(st.integers(-(10**12), 10**12), st.lists(st.integers(1, 10_000), min_size=1, max_size=8))
def test_shares_add_up_and_each_is_within_a_unit_of_its_due(amount, weights):
    parts = apportion(amount, weights)
    assert sum(parts) == amount
    for part, weight in zip(parts, weights, strict=True):
        assert abs(part - Fraction(amount * weight, sum(weights))) < 1


def test_halves_round_away_from_zero():
    assert [round_half_up(Fraction(n, 10)) for n in (4, 5, 25, -4, -5, -25)] == [0, 1, 3, 0, -1, -3]


def test_a_foreign_invoice_keeps_its_amount_and_rate_whatever_rate_comes_later(clerk):
    clerk.enters("""
        2024-01-01 SetExchangeRate currency=eur rate=1.0835
        2024-02-01 RecordInvoice vendor=V fund=A invoice=1 amount=120.5 currency=EUR
        2024-03-01 SetExchangeRate currency=EUR rate=2
        2024-02-02 RecordInvoice vendor=V fund=A invoice=2 amount=10 currency=EUR
        2024-03-02 RecordInvoice vendor=V fund=A invoice=3 amount=1500 currency=JPY rate=0.00667
    """)
    assert clerk.reads("invoices", "total currency foreign_total rate") == [
        ("130.56", "EUR", "120.50", "1.0835"),
        ("10.84", "EUR", "10.00", "1.0835"),
        ("10.01", "JPY", "1500", "0.00667"),
    ]


def test_a_foreign_order_is_rounded_once_and_invoiced_in_its_own_currency(clerk, totals):
    clerk.enters("PlaceOrder title=T vendor=V fund=A price=10 copies=4 currency=EUR rate=1.0835")
    assert totals() == "1000.00 43.34 0.00 0.00 956.66"
    clerk.enters("""
        ReceiveOrder order=1 invoice=1 cost=10 copies=1
        SetExchangeRate currency=EUR rate=1.2
        ChangeOrder order=1 notes=Rush
        ReceiveOrder order=1 invoice=2 cost=10 copies=1
        ReceiveOrder order=1 invoice=3 cost=10 copies=1 currency=USD
    """)
    assert clerk.reads("invoices", "total") == ["10.84", "12.00", "10.00"]
    assert clerk.reads("orders", "encumbered") == ["10.84"]


@pytest.mark.parametrize(
    ("fields", "at_fault"),
    [
        ("amount=5 currency=EUR", "rate"),
        ("amount=5 rate=2", "currency"),
        ("amount=5 currency=EURO rate=2", "currency"),
        ("amount=5 currency=EUR rate=0", "rate"),
        ("amount=5.5 currency=JPY rate=0.01", "amount"),
        ("amount=5 postage=0.001", "postage"),
        ("amount=999999999999 currency=EUR rate=999999999999", "amount"),
        ("description=Nothing", "amount"),
    ],
)
def test_an_amount_that_cannot_be_posted_is_refused_at_its_field(clerk, fields, at_fault):
    refusal = clerk.is_refused(f"RecordInvoice vendor=V fund=A invoice=1 {fields}")
    assert (refusal.code, refusal.field) == ("invalid", at_fault)


@pytest.mark.parametrize(
    ("currency", "price", "too_fine", "encumbered", "zero"),
    [("JPY", "1699", "0.5", "7883", "0"), ("KWD", "16.99", "0.0005", "78.834", "0.000")],
)
def test_yen_and_dinars_have_their_own_places(
    tmp_path, currency, price, too_fine, encumbered, zero
):
    with Library.create(tmp_path / "abroad", currency=currency) as library:
        clerk = Clerk(library)
        clerk.enters(f"""
            AddSupplier supplier=V name=V kind=vendor
            AddFund fund=A name=A
            PlaceOrder title=T vendor=V fund=A price={price} copies=8 discount=42 overdraw=yes
        """)
        assert clerk.reads("budget", "encumbered paid") == [(encumbered, zero)]
        assert clerk.is_refused(f"AllocateFund fund=A amount={too_fine}").code == "invalid"
        clerk.enters(f"ReceiveOrder order=1 invoice=1 cost={encumbered}\nPrepareVoucher vendor=V")
        assert clerk.reads("payment-file", "total currency") == [(encumbered, currency)]
