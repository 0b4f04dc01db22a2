"""The public catalogue, and the staff's search page."""

import re
from html import unescape
from urllib.parse import parse_qs
from xml.etree import ElementTree

import pytest

from stackroom.projections.catalogue import facets
from stackroom.web.pages.catalogue import ROUTES

PNG = b"\x89PNG\r\n\x1a\n" + bytes(20)
PRIVATE = ("Lovelace", "P-17", "12.34", "Chewed", "Bygone")
PAGES = [route.path for route in ROUTES if not route.path.endswith(("logo", ".css"))]


@pytest.fixture
def catalogued(clerk):
    clerk.enters("""
        AddPerson person=P-17 name="Lovelace, Ada"
        AddSubject subject=1 heading=France--History
        AddSubject subject=2 heading=Salt
        AddSeries series=1 heading="Example tracts"
        AddBook accession=1 title=Bygone author="Quail, Q., 1950-" year=1983 subjects=1 series=1
        AddBook accession=2 title="Salt history" year=1984 subjects=2 call_number=DC3 language=ger
        AddBook accession=3 title="French cooking & <b>" year=2001 subjects=1 call_number=DC10
        AddJournal journal=J title="The ion" frequency=monthly url=https://example.org/ion
        AddJournal journal=K title=Acta frequency=annual
        2024-01-02 ChangeBook accession=1 title="A history of Paris" call_number=DC7
        2024-01-02 ChangeBook accession=1 price=12.34 staff_note=Chewed requester=P-17
        2024-01-02 AddBook accession=4 copy_of=1 call_number=DC7
        2024-01-02 AddBook accession=5 copy_of=1 call_number=DC7 collection=Annex
        2024-01-03 AddBook accession=6 title=Ebook status=no-copy links=https://example.org/e
        2024-01-04 ChargeBook accession=1 person=P-17 due=2024-02-01
        2024-01-04 ChargeBook accession=4 person=P-17 due=2024-02-01
        2024-01-04 ChargeBook accession=2 person=P-17 due=2024-02-01
    """)
    return clerk.library


@pytest.fixture
def public(catalogued, staff, visitor_of):
    return visitor_of(catalogued, catalogue=True)


def found(page):
    return " ".join(re.findall(r'<h[23] dir="auto"><a href="/catalogue/\w+\?id=(\w+)', page.html))


def link(page, words):
    """The address of the first link whose text begins with some words."""
    for address, inner in re.findall(r'<a [^>]*?href="([^"]*)"[^>]*>(.*?)</a>', page.html):
        if unescape(re.sub("<[^>]*>", "", inner)).startswith(words):
            return unescape(address)
    raise AssertionError(f"no link says {words}")


def test_a_title_is_listed_once_with_where_a_copy_is(public):
    page = public.get("/catalogue?q=paris")
    assert "1 result" in page.text and "1 of 3 on the shelf Annex · DC7" in page.text


def test_volumes_that_were_catalogued_apart_can_be_told_apart(clerk, visitor_of):
    clerk.enters("AddBook title=Tides volume=1\nAddBook title=Tides volume=2")
    web = visitor_of(clerk.library, catalogue=True)
    for address in ("/catalogue?q=tides", "/search?q=tides"):
        assert re.findall(r"v\. (\d)", web.get(address).text) == ["1", "2"]


def test_the_staff_see_a_title_once_with_each_copy(catalogued, visitor_of):
    page = visitor_of(catalogued, catalogue=True).get("/search?q=paris")
    assert page.text.count("A history of Paris") == 1 and "1 of 3 on the shelf" in page.text
    assert {"/show/book?id=4", "/show/book?id=5", "/catalogue?q=paris"} <= set(page.links)


def test_a_readers_name_is_not_taken_for_a_misspelt_title(catalogued, clerk, web, run):
    clerk.enters("AddPerson person=2 name=Parris")
    assert "history of Paris" not in web.get("/search?q=parris").text
    assert "history of Paris" not in run("search parris").output
    assert "Searched for paris instead" in web.get("/search?q=pariss").text


def test_facets_narrow_the_search_in_hand_and_can_be_removed(public):
    page = public.get("/catalogue?q=history")
    assert found(page) == "2 1 3"
    assert all(x in page.text for x in ("France 2", "1980s 2", "German 1", "On the shelf 2"))
    page = public.get(link(page, "France"))
    assert found(page) == "1 3"
    page = public.get(link(page, "1980s"))
    assert found(page) == "1"
    assert found(public.get(link(page, "Remove Subject: France"))) == "2 1"


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("q=history&with=availability:On the shelf", "5 3"),
        ("with=availability:Online", "6 J"),
        ("q=history&from=1984&to=2000", "2"),
        ("q=history&subject=france&sort=newest", "3 1"),
        ("q=history&sort=title", "3 1 2"),
        ("q=history&sort=shelf", "2 1 3"),
        ("q=history&sort=x&with=x&from=x&page=99", "2 1 3"),
        ("call_number=DC", "2 1 3"),
        ("q=histroy&with=language:ger", "2"),
        ("q=" + "paris " * 3000, "1"),
    ],
    ids=lambda value: value[:40],
)
def test_conditions_and_orders(public, query, expected):
    assert found(public.get(f"/catalogue?{query}")) == expected


def test_a_large_result_has_facets_without_counts(public, monkeypatch):
    monkeypatch.setattr(facets, "MOST_COUNTED", 2)
    page = public.get("/catalogue?q=history")
    assert "3 results" in page.text and "Book 2" not in page.text and "Book 3" not in page.text
    assert found(public.get(link(page, "Book"))) == "2 1 3"


def test_a_record_links_to_its_headings_and_its_neighbours(public):
    page = public.get("/catalogue/book?id=1")
    for words, expected in (("Quail", "1"), ("History", "3 1"), ("Example tracts", "1")):
        assert found(public.get(link(page, words))) == expected
    assert re.findall(r"DC\d+", page.text.partition("Beside it")[2]) == ["DC3", "DC7", "DC10"]
    assert "https://example.org/e" in public.get("/catalogue/book?id=6").links


def test_a_record_can_be_cited(public):
    page = public.get("/catalogue/book?id=1")
    coins = parse_qs(unescape(re.search(r'class="Z3988" title="([^"]*)"', page.html)[1]))
    assert (coins["rft.btitle"], coins["rft.au"]) == (["A history of Paris"], ["Quail, Q."])
    assert "Quail, Q. 1983. A history of Paris." in page.text
    lines = public.get(link(page, "Save for Zotero")).html.splitlines()
    assert lines[:4] == ["TY  - BOOK", "TI  - A history of Paris", "AU  - Quail, Q.", "PY  - 1983"]
    assert lines[-1] == "ER  - "


def test_new_arrivals_have_a_feed_and_further_copies_are_not_new(public):
    assert found(public.get("/catalogue/new")) == "6 3 2 1"
    entries = ElementTree.fromstring(public.get("/catalogue/new.atom").html).findall("{*}entry")
    assert [x.findtext("{*}title") for x in entries[:2]] == ["Ebook", "French cooking & <b>"]
    assert entries[0].find("{*}link").get("href") == "http://127.0.0.1/catalogue/book?id=6"


def test_journals_are_listed_by_letter_with_their_latest_issue(public, clerk):
    clerk.enters("""
        SetPattern journal=J volume=5 number=1 first_date=2024-01-01 per_volume=12
        2024-02-03 ReceiveIssue journal=J volume=5 number=2
        2024-02-09 ReceiveIssue journal=J volume=5 number=1
    """)
    assert found(public.get("/catalogue/journals")) == "K J"
    page = public.get("/catalogue/journals?letter=i")
    assert found(page) == "J" and "https://example.org/ion" in page.links
    assert re.search(r"Latest issue: v\. ?5 no\. ?2, received 2024-02-03", page.text)


def test_no_page_shows_a_reader_a_price_a_staff_note_or_a_past_day(public):
    for path in PAGES:
        for query in ("", "q=paris", "id=1", "id=J", "id=1&as_of=2024-01-01", "id=1&generation=1"):
            html = public.get(f"{path}?{query}").html
            assert [each for each in PRIVATE if each in html] == [], (path, query)
    for words in PRIVATE:
        assert found(public.get(f"/catalogue?q={words}&as_of=2024-01-01")) == ""


def test_settings_switch_it_on_and_keep_it_for_members(catalogued, staff, visitor_of):
    admin, visitor = visitor_of(catalogued), visitor_of(catalogued)
    admin.sign_in("admin")
    assert {visitor.get(route.path).status for route in ROUTES} == {404}
    admin.send("/settings/catalogue", enabled="yes")
    assert found(visitor.get("/catalogue?q=paris")) == "1"
    admin.send("/settings/catalogue", members_only="yes")
    for path in PAGES:
        page = visitor.get(f"{path}?id=1&q=history")
        assert page.status == 403 and "Paris" not in page.html
    assert found(admin.get("/catalogue?q=paris")) == "1"


def test_it_takes_a_logo_and_a_colour_that_stays_readable(library, web):
    send = {"enabled": "yes", "colour": "#FFEE00"}
    assert web.send("/settings/catalogue", files={"logo": ("a.png", PNG)}, **send).status == 200
    assert "/catalogue/logo?" in web.get("/catalogue").html
    assert web.client.get("/catalogue/logo").content == PNG
    sheet = web.get("/catalogue/colours.css").html
    assert "--band: #ffee00; --band-ink: #000" in sheet and "--accent: #6" in sheet
    assert "must be a PNG" in web.send("/settings/catalogue", files={"logo": ("a", b"<svg>")}).text
    assert "written like" in web.send("/settings/catalogue", colour="yellow").text
    web.send("/settings/catalogue", remove_logo="yes")
    assert web.get("/catalogue/logo").status == 404
