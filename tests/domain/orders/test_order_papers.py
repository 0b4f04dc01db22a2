"""Notes, totals and subtotals on what is printed about orders."""

import pytest
from support import Terminal


@pytest.fixture
def printed(clerk, tmp_path):
    def read(report):
        Terminal(clerk.library.path)(f"report {report} -o {tmp_path / 'page.html'}")
        return (tmp_path / "page.html").read_text("utf-8")

    return read


def test_the_vendor_sees_its_note_and_a_total_but_not_the_librarys_notes(clerk, printed):
    clerk.enters("""
        PlaceOrder title=Ferns vendor=V fund=A price=9.99 copies=3 discount=15
        ChangeOrder order=1 notes=Ours vendor_note=Rush
        PlaceOrder title=Oaks vendor=V fund=A price=10 vendor_note=Hardback
        PlaceOrder title=Elms vendor=V fund=A price=2000 currency=JPY rate=0.01
    """)
    letter = printed("purchase-orders")
    assert "Note: Rush" in letter
    assert "Note: Hardback" in letter
    assert "Ours" not in letter
    assert "USD 35.47 and JPY 2000" in letter  # 29.97 less 15% is 25.4745.
    assert "Authorised by" in letter
    assert clerk.reads("on-order", "notes") == [None, "Ours", None]


def test_a_voucher_has_a_subtotal_for_an_invoice_of_several_lines(clerk, printed):
    clerk.enters("""
        EnterInvoice vendor=V invoice=I-1 lines=10::A;20::B tax=3 total=33
        RecordInvoice vendor=V invoice=I-2 fund=A amount=5
        PrepareVoucher vendor=V
    """)
    form = printed("invoice-vouchers")
    assert "Subtotal of invoice I-1, after tax 3.00" in form
    assert "33.00" in form
    assert "Subtotal of invoice I-2" not in form


def test_cost_codes_are_totalled_after_discount(clerk):
    clerk.enters("""
        AddBook accession=1 title=Ferns cost_code=X price=40 discount=10
        AddBook accession=2 title=Oaks cost_code=X price=10
        AddBook accession=3 title=Elms
    """)
    assert clerk.library.report("book-07").totals == {"price": "50.00", "net_price": "46.00"}
    assert clerk.reads("cost-code-totals", "cost_code books price net_price") == [
        ("X", 2, "50.00", "46.00"),
        (None, 1, "0.00", "0.00"),
    ]


def test_shelving_warns_of_a_catalogue_record_with_the_same_isbn(clerk, warnings):
    clerk.enters("""
        PlaceOrder title=Ferns vendor=V fund=A price=40 isbn=9780000000002
        ReceiveOrder order=1
        AddBook accession=7 title='Ferns of the world' isbn=0000000000
    """)
    (warning,) = warnings("ShelveOrder order=1")
    assert "book 7 (Ferns of the world) has the same ISBN" in warning
