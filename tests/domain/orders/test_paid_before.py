"""Warnings about an invoice that has been paid, or sent for payment, before."""

from datetime import date

import pytest

CHEQUE = "voucher 1 was paid by cheque 7001 on 2024-01-01"
PAY = "PayVoucher voucher=1 cheque=7001"


@pytest.fixture(autouse=True)
def voucher(clerk):
    """The generation that put two lines of invoice I-1 on voucher 1."""
    clerk.enters("""
        PlaceOrder title=Ferns vendor=V fund=A price=45
        PlaceOrder title=Mosses vendor=V fund=A price=45
        ReceiveOrder order=1 invoice=I-1 cost=45
        RecordInvoice vendor=V fund=A invoice=I-1 amount=30 description=Binding
    """)
    return clerk.enters("PrepareVoucher vendor=V").generation


@pytest.mark.parametrize("prepare", ["PrepareVoucher vendor=V", "PrepareAllVouchers"])
def test_voiding_a_paid_voucher_warns_and_so_does_the_next_voucher(warnings, prepare):
    (on_voiding,) = warnings(f"{PAY}\nVoidVoucher voucher=1")
    (on_preparing,) = warnings(prepare)
    assert CHEQUE in on_voiding
    assert "invoice I-1 from supplier V (Example Books) may have been paid before" in on_preparing
    assert CHEQUE in on_preparing


@pytest.mark.parametrize(
    "again",
    [
        "RecordInvoice vendor=V fund=B invoice=I-1 amount=30 description=Binding",
        "RecordInvoice vendor=V fund=A invoice=I-1 amount=30 description=Repairs",
        "RecordInvoice vendor=V fund=A invoice='i 1' amount=30",
        "RecordInvoice vendor=V fund=A invoice=I-1 amount=30 postage=2",
        "RecordInvoice vendor=V fund=A invoice=I-1 amount=45",
    ],
)
def test_a_paid_line_is_recognised_with_other_details(clerk, warnings, again):
    clerk.enters(PAY)
    (on_entering,) = warnings(again)
    (on_preparing,) = warnings("PrepareVoucher vendor=V")
    assert CHEQUE in on_entering
    assert CHEQUE in on_preparing


@pytest.mark.parametrize("again", ["order=1 cost=45", "order=1 cost=54", "order=2 cost=45"])
def test_a_paid_receipt_is_recognised_after_it_was_taken_back(clerk, warnings, again):
    clerk.enters(f"{PAY}\nVoidVoucher voucher=1\nUndoReceipt order=1\nChangeOrder order=1 fund=B")
    (warning,) = warnings(f"ReceiveOrder invoice=I-1 {again}")
    assert CHEQUE in warning


@pytest.mark.parametrize(
    "other",
    [
        "ReceiveOrder order=2 invoice=I-1 cost=45",
        "RecordInvoice vendor=V fund=A invoice=I-1 amount=12",
        "RecordInvoice vendor=V fund=A invoice=I-2 amount=30",
        "RecordInvoice vendor=W fund=A invoice=I-1 amount=31",
        "RecordInvoice vendor=V fund=A invoice=I-1 amount=-30\n"
        "RecordInvoice vendor=V fund=A invoice=I-3 amount=50",
    ],
)
def test_another_line_or_invoice_gets_no_warning(warnings, other):
    assert warnings(f"{PAY}\n{other}\nPrepareAllVouchers") == []


def test_a_voucher_that_never_left_the_library_can_be_made_again_without_a_warning(warnings):
    assert warnings("VoidVoucher voucher=1\nPrepareVoucher vendor=V") == []


@pytest.mark.parametrize("taken_back_by", ["voiding", "undoing", "undoing and rebuilding"])
def test_an_issued_payment_file_is_remembered(library, clerk, warnings, voucher, taken_back_by):
    library.report("payment-file", issue=True)
    if taken_back_by == "voiding":
        clerk.enters("VoidVoucher voucher=1")
    else:
        assert library.undo(generation=voucher, reason="Too early").refused == []
    if taken_back_by.endswith("rebuilding"):
        library.rebuild()
    file = f"voucher 1 was in the payment file of {date.today()}"
    (on_preparing,) = warnings("PrepareVoucher vendor=V")
    (on_entering,) = warnings("RecordInvoice vendor=V fund=B invoice=I-1 amount=30")
    assert file in on_preparing
    assert file in on_entering
    assert library.verify().problems == []


def test_a_payment_file_is_remembered_when_the_invoice_itself_is_undone(library, warnings, voucher):
    library.report("payment-file", issue=True)
    outcome = library.undo(generation=voucher - 1, reason="Start again", with_dependents=True)
    assert outcome.refused == []
    (warning,) = warnings("RecordInvoice vendor=V fund=B invoice=I-1 amount=30")
    assert "voucher 1 was in the payment file" in warning
