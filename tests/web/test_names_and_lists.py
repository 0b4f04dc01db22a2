"""Pages give names and plain phrases in place of codes and fields, and their lists sort."""

import pytest


@pytest.fixture
def ordered(clerk):
    clerk.enters("""
        AddSupplier supplier=71 kind=vendor name="Quay Books"
        AddFund fund=82 name=Monographs
        AllocateFund fund=82 amount=500
        PlaceOrder order=1 title=Knots vendor=71 fund=82 price=20
    """)


@pytest.fixture
def subscribed(clerk, stocked):
    clerk.enters("""
        AddJournal journal=1 title=Zymurgy frequency=monthly expires=2020-01-31
        AddJournal journal=2 title=Acoustics frequency=weekly expires=2020-06-30
    """)


def comes_first(page, one, other):
    return page.text.index(one) < page.text.index(other)


@pytest.mark.parametrize("path", ["/orders", "/search?in=orders", "/search?q=knots"])
def test_a_list_of_orders_names_the_vendor_and_the_fund(ordered, web, path):
    page = web.get(path)
    assert "Vendor Fund" in page.text and "Quay Books Monographs" in page.text
    assert "/show/fund?id=82" in page.links


def test_the_caption_of_a_report_names_the_record_chosen(ordered, web):
    assert "Vendor: Quay Books" in web.get("/reports/purchase-orders?vendor=71").text


def test_an_order_on_one_fund_shows_no_shares(ordered, web):
    text = web.get("/show/order?id=1").text
    assert "Encumbrance 20.00 of Monographs" in text and "Shares" not in text


def test_a_book_begins_with_who_has_it(stocked, clerk, web):
    clerk.enters("""
        ChangeBook accession=1 language=ger
        ChargeBook accession=1 person=P1
    """)
    text = web.get("/show/book?id=1").text
    assert "Author Quail, Q Borrower Lovelace, Ada Due" in text
    assert "Language German" in text and "Status library" not in text


def test_a_journal_gives_its_pattern_and_readers_in_words(subscribed, clerk, web):
    clerk.enters("""
        SetPattern journal=1 first_date=2019-01-15 volume=1 number=1 per_volume=12
        AddDistribution journal=1 copy=1 people=P2,P1
    """)
    text = web.get("/show/journal?id=1").text
    assert "From 2019-01-15: Monthly; 12 to a volume" in text
    assert "Copy 1: Émile Hopper → Lovelace, Ada" in text


def test_check_in_says_how_many_late_issues_it_leaves_out(clerk, web):
    clerk.enters("""
        AddJournal journal=1 title=Zymurgy frequency=monthly date=2019-01-01
        SetPattern journal=1 first_date=2019-01-15 volume=1 number=1 per_volume=12 date=2019-01-01
    """)
    # Twelve are late, and the strip has room for six beside the next three.
    assert "6 more late issues" in web.get("/check-in?as_of=2020-01-14").text


@pytest.mark.parametrize(
    ("path", "order", "usually_first", "then_first"),
    [
        ("/journals", "expires", "Acoustics", "Zymurgy"),
        ("/check-in", "frequency", "Acoustics", "Zymurgy"),
        ("/journals/renewals", "title", "Zymurgy", "Acoustics"),
    ],
)
def test_a_list_of_journals_sorts(subscribed, web, path, order, usually_first, then_first):
    page = web.get(path)
    assert comes_first(page, usually_first, then_first) and f"{path}?sort={order}" in page.links
    assert comes_first(web.get(f"{path}?sort={order}"), then_first, usually_first)


def test_renewals_are_filtered(subscribed, web):
    text = web.get("/journals/renewals?q=zym").text
    assert "Zymurgy" in text and "Acoustics" not in text


def test_deleted_records_can_be_shown_oldest_first(stocked, clerk, web):
    clerk.enters("DeleteBook accession=3")
    clerk.enters("DeleteBook accession=2")
    assert comes_first(web.get("/search/deleted"), "(Tables)", "(Knots)")
    assert comes_first(web.get("/search/deleted?sort=oldest"), "(Knots)", "(Tables)")


def test_a_books_page_shows_its_marc_record_as_edited(stocked, clerk, web):
    clerk.enters("ChangeBook accession=3 title=Splices")
    assert "/show/book?id=3&marc=yes#marc" in web.get("/show/book?id=3").links
    assert "=245 00$aSplices" in web.get("/show/book?id=3&marc=yes").text
