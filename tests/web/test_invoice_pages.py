"""Entering, uploading and choosing invoices in the browser."""

import pytest

EDIFACT = (
    b"UNB+UNOC:3+V+LIB+240301:0600+7'UNH+1+INVOIC:D:96A:UN'BGM+380+E1'"
    b"LIN+1'MOA+203:41'RFF+LI:1'UNS+S'MOA+86:41'UNT+8+1'UNZ+1+7'"
)


@pytest.fixture(autouse=True)
def received(clerk):
    clerk.enters("""
        AddSupplier supplier=V name='Example Books' kind=vendor
        AddFund fund=A name=Art
        AllocateFund fund=A amount=1000
        PlaceOrder title=Ferns vendor=V fund=A price=40
        ReceiveOrder order=1
    """)


def test_an_invoice_with_other_things_on_it_has_the_full_form(web, clerk):
    (link,) = (x for x in web.get("/orders/receive?vendor=V").links if "enter-invoice" in x)
    web.send(link, invoice="I-1", lines="40:1\r\n5::A:::Boxes; large", total="45")
    assert clerk.reads("invoices", "description total") == [
        ("Ferns", "40.00"),
        ("Boxes; large", "5.00"),
    ]
    assert "not yet invoiced" not in web.get("/orders").text


def test_an_edifact_file_is_uploaded_as_a_batch(web, clerk):
    trial = web.send("/batches", files={"file": ("march.edi", EDIFACT)})
    assert clerk.reads("invoices", "total") == []
    web.post("/batches/confirm", trial.form("/batches/confirm"))
    assert clerk.reads("invoices", "invoice order total") == [("E1", "1", "41.00")]


def test_an_invoice_is_left_off_a_voucher(web, clerk):
    for number in 1, 2, 4:
        clerk.enters(f"RecordInvoice vendor=V fund=A invoice=I-{number} amount={number}")
    form = web.get("/vouchers").form("/do/prepare-voucher", invoices="I-4")
    web.post("/do/prepare-voucher", form | {"invoices": ["I-1", "I-4"]})
    assert clerk.reads("vouchers", "total") == ["5.00"]
