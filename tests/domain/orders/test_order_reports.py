import io

import pytest
from pypdf import PdfReader


@pytest.fixture(autouse=True)
def orders(clerk):
    clerk.enters("""
        AddPerson person=12 name='Reader, Rae'
        AddFund fund=C name=Ceramics department=arts
        AllocateFund fund=C amount=100
        PlaceOrder order=10 title='The Atom' author=Zeta vendor=V fund=A price=10 lccn=2024900001
        PlaceOrder order=2 title=Biology author=Ångström vendor=W fund=C price=20 requester=12
        PlaceOrder order=3 title='A Miscellany' vendor=V fund=A price=30
        PlaceOrder order=4 title=Done vendor=V fund=B price=5 copies=2
        2024-01-11 ReceiveOrder order=4 invoice=1 cost=5 copies=1
        2024-01-12 ShelveOrder order=4
        2024-01-21 ReceiveOrder order=3 invoice=2 cost=31
        2024-03-01 ReceiveOrder order=4 invoice=3 cost=6 postage=1
        2024-03-02 ShelveOrder order=4
    """)


def test_open_orders_file_by_author_title_and_number(clerk):
    assert clerk.reads("on-order", "order") == ["2", "3", "10"]
    assert clerk.reads("on-order-titles", "order") == ["10", "2", "3"]
    assert clerk.reads("on-order-numbers", "order", as_of="2024-03-01") == ["2", "3", "4", "10"]
    assert clerk.reads("on-order", "order cost", vendor="V") == [("3", "31.00"), ("10", "0.00")]


def test_a_department_sees_the_orders_and_budget_of_all_its_funds(clerk, run):
    assert clerk.reads("department-orders", "department order balance") == [
        *(("Arts", order, "1039.00") for order in ("2", "3", "10")),
        ("Biology", None, "988.00"),
    ]
    page = run("report department-orders --department biology").stdout
    assert "Nothing is on order." in page
    assert "Arts" not in page
    assert "no fund belongs" in run("report department-orders --department Law", status=2).stderr


def test_shelved_lists_a_period_with_both_its_ends(clerk):
    def shelved(since, until):
        return clerk.reads("shelved", "accession", since=since, as_of=until)

    assert shelved("2024-01-12", "2024-03-02") == ["1", "2"]
    assert shelved("2024-01-13", "2024-03-02") == ["2"]
    assert shelved("2024-01-12", "2024-03-01") == ["1"]


def test_spending_shows_how_long_each_vendor_takes(clerk):
    columns = "vendor copies total median_days longest_days"
    assert clerk.reads("vendor-spending", columns) == [("V", 3, "43.00", 20, 60)]
    assert clerk.reads("vendor-spending", columns, since="2024-02-01") == [("V", 1, "7.00", 60, 60)]


def test_an_issued_purchase_order_is_printed_again_only_for_a_new_vendor(clerk):
    assert clerk.reads("purchase-orders", "order", issue=True) == ["2", "10"]
    assert clerk.reads("purchase-orders", "order") == []
    assert clerk.reads("purchase-orders", "order", orders="10") == ["10"]
    clerk.enters("ChangeOrder order=2 vendor=V")
    assert clerk.reads("purchase-orders", "order vendor") == [("2", "V")]


def test_a_purchase_order_has_reply_boxes_and_does_not_name_the_requester(run):
    letter = run("report purchase-orders --vendor W").stdout
    for words in ("Other Books", "Order 2", "1 copy at USD 20.00", "[ ] Out of print"):
        assert words in letter
    assert "Reader" not in letter


def test_an_order_makes_four_slips_of_three_by_five_however_long_its_text(clerk, run):
    long = "Of many things " * 40
    fields = ("title", "author", "publisher", "notes", "isbn")
    clerk.enters("ChangeOrder order=2 cost_code=7 " + " ".join(f"{f}='{long}'" for f in fields))
    pages = PdfReader(
        io.BytesIO(run("report order-slips --orders 2 --format pdf").stdout_bytes)
    ).pages
    assert [tuple(page.mediabox[2:]) for page in pages] == [(360, 216)] * 4
    texts = [page.extract_text() for page in pages]
    for text, part in zip(texts, ("VENDOR", "ON-ORDER", "CLAIM", "ACCESSION"), strict=True):
        assert part in text
        assert ("Reader, Rae" in text) == (part != "VENDOR")


def test_a_catalogue_record_is_ordered_for_each_title_with_an_lccn(clerk, run):
    assert clerk.reads("catalogue-orders", "order") == ["10"]
    assert "LCCN 2024900001" in run("report catalogue-orders").stdout


def test_an_invoice_voucher_totals_its_lines_and_its_funds(clerk, run):
    clerk.enters("2024-03-05 PrepareVoucher vendor=V")
    lines = [" ".join(line.split()) for line in run("report invoice-vouchers").stdout.splitlines()]
    for line in ("3 4 Done 6.00 1.00 7.00", "Total USD 42.00 1.00 43.00", "A 31.00", "B 12.00"):
        assert line in lines


def test_the_budget_has_a_chart_in_html(run):
    assert "<svg" in run("report budget --format html").stdout
