"""Warnings about amounts that were probably mistyped."""

import pytest

ORDER = "PlaceOrder title=Ferns vendor=V fund=A price=45"
SERIES = """
    PlaceStandingOrder title=Mosses vendor=V fund=A
    ReceiveStandingItem standing_order=1 volume=1 invoice=S-1 cost=30
"""
ITEM = "ReceiveStandingItem standing_order=1 volume=2 invoice=S-2"
RATE = "SetExchangeRate currency=EUR rate=1.08"
RECEIPT = "ReceiveOrder order=1 invoice=I-1"
INVOICE = "RecordInvoice vendor=V fund=A invoice=I-1"


@pytest.mark.parametrize(
    ("before", "mistake", "expected"),
    [
        (ORDER, f"{RECEIPT} cost=450", "450.00 is far above the order's price for 1 copy, 45.00"),
        (ORDER, f"{RECEIPT} cost=425", "425.00 is far above"),
        (ORDER, f"{RECEIPT} cost=225", "225.00 is far above"),
        (ORDER, f"{RECEIPT} cost=4.50", "4.50 is far below"),
        (f"{ORDER} copies=10", f"{RECEIPT} cost=45", "price for 10 copies, 450.00"),
        (ORDER, f"{RECEIPT} cost=45 postage=320", "postage of 320.00 is far above"),
        (ORDER, "ChangeOrder order=1 price=460", "460.00 is far above the old price, 45.00"),
        (
            "RequestBook title=Ferns price=45",
            "PlaceOrder request=1 vendor=V fund=A price=4.50",
            "far below the request's price, 45.00",
        ),
        (SERIES, f"{ITEM} cost=310", "310.00 is far above that of the last item, 30.00"),
        ("AddBook title=Ferns price=40", "ChangeBook accession=1 price=400", "old price, 40.00"),
        (RATE, "SetExchangeRate currency=eur rate=10.8", "10.8 for EUR is far from the last one"),
        (RATE, f"{ORDER} currency=EUR rate=0.108", "far from the last one, 1.08"),
        (RATE, f"{INVOICE} amount=5 currency=EUR rate=1.8", "far from the last one, 1.08"),
        (f"{ORDER} currency=EUR rate=1.1", f"{RECEIPT} cost=45 rate=2.1", "the last one, 1.1"),
        (f"{ORDER} currency=EUR rate=1.1", "ChangeOrder order=1 rate=2.1", "the last one, 1.1"),
        (ORDER, f"{INVOICE} amount=3100", "whole allocation of fund A (Art), 1000.00"),
        (ORDER, f"{INVOICE} amount=-3100", "whole allocation of fund A (Art), 1000.00"),
    ],
)
def test_an_amount_far_from_the_expected_one_is_accepted_with_a_warning(
    clerk, warnings, before, mistake, expected
):
    clerk.enters(before)
    (warning,) = (each for each in warnings(mistake) if "overdrawn" not in each)
    assert expected in warning
    assert "stackroom correct" in warning


@pytest.mark.parametrize(
    ("before", "entry"),
    [
        (ORDER, f"{RECEIPT} cost=224.99"),
        (ORDER, f"{RECEIPT} cost=0 postage=12"),
        (f"{ORDER} copies=10", f"{RECEIPT} cost=45 copies=1"),
        (f"{ORDER} discount=90", f"{RECEIPT} cost=4.50"),
        (SERIES, f"{ITEM} cost=300 copies=10"),
        (
            f"{SERIES}{ITEM} cost=310\nUndoReceipt order=3",
            f"{ITEM} cost=31",
        ),
        (RATE, "SetExchangeRate currency=EUR rate=1.2"),
        (RATE, "SetExchangeRate currency=JPY rate=0.0067"),
    ],
)
def test_an_amount_with_an_ordinary_explanation_gets_no_warning(clerk, warnings, before, entry):
    clerk.enters(before)
    assert warnings(entry) == []
