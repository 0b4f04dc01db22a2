"""Sorting, filtering and paging."""

import re

import pytest

from stackroom.projections.listing import Column, Listing
from stackroom.web.arranging import filtered, sorted_by
from stackroom.web.pages import trail

pytestmark = pytest.mark.slow


def listing(name, kind, values, **more):
    rows = [{name: value} for value in values]
    return Listing(title="", columns=(Column(name, kind),), rows=rows, **more)


@pytest.mark.parametrize(
    ("name", "kind", "in_order"),
    [
        ("call_number", "text", ["Q9 .A1", "QA9 .B2", "QA76.25 .C3", "QA76.9 .A1", "QA300 .A1"]),
        ("owed", "money", ["-12.00", "-3.50", "0.25", "9.00", "100.00"]),
        ("copies", "integer", [0, 2, 10]),
        ("due", "date", ["2023-12-31", "2024-01-02", "2024-10-01"]),
        ("accession", "code", ["2", "10", "A9", "A10"]),
        ("title", "text", ["Émile", "The Fox", "goats", "A Zoo"]),
    ],
)
def test_values_sort_as_what_they_are_with_empty_cells_last(name, kind, in_order):
    shuffled = listing(name, kind, [None, *in_order[1::2], *in_order[::2][::-1]])
    assert [row[name] for row in sorted_by(shuffled, name).rows] == [*in_order, None]
    assert [row[name] for row in sorted_by(shuffled, f"-{name}").rows] == [*in_order[::-1], None]


def test_a_filter_gives_the_total_of_its_own_rows():
    owed = listing("owed", "money", ["1250.50", "2.50", "4.00"], totals={"owed": "1257.00"})
    assert filtered(owed, ".50").totals == {"owed": "1253.00"}
    assert filtered(owed, "1,250.50").rows == [{"owed": "1250.50"}]


@pytest.fixture
def crowd(library):
    people = [{"type": "AddPerson", "person": n, "name": f"Reader {n}"} for n in range(1, 251)]
    library.submit([*people, {"type": "AddPerson", "person": "M", "name": "Müller"}])


def numbers(page):
    return list(dict.fromkeys(re.findall(r"/show/person\?id=(\w+)", page.html)))


def test_a_report_is_sorted_as_a_whole_and_then_paged(crowd, web):
    page = web.get("/reports/people?sort=-person&page=2")
    assert numbers(page) == [str(n) for n in range(151, 51, -1)]
    assert ("get", None, {"sort": "-person", "page": ""}) in [
        (method or "get", action, fields) for method, action, fields in page.forms
    ]


def test_a_download_follows_the_filter_but_an_issued_report_stays_whole(crowd, web, library):
    assert numbers(web.get("/reports/people?filter=muller&column=name")) == ["M"]
    assert len(web.get("/reports/people?filter=muller&format=csv").html.splitlines()) == 2
    issued = f"/issued/{library.report('people', issue=True).reference}?filter=muller"
    assert "give all the rows" in web.get(issued).text
    assert "Reader 250" in web.get(f"{issued}&format=csv").html


def test_a_small_table_sorts_too(stocked, web, clerk):
    clerk.enters("ChargeBook accession=1 person=P1\nChargeBook accession=3 person=P1")
    by_title = next(link for link in web.get("/lend?person=P1").links if link.endswith("=title"))
    text = web.get(by_title).text
    assert text.index("Knots") < text.index("Neutron Optics")


def test_the_audit_trail_is_turned_filtered_and_paged(crowd, web):
    def readers(query):
        return [int(n) for n in re.findall(r"Reader (\d+)\)", web.get(f"/audit?{query}").text)]

    assert readers("type=AddPerson&page=2") == list(range(101, 201))
    assert readers("type=AddPerson&sort=newest&page=3") == list(range(51, 0, -1))
    assert readers("filter=reader+24") == [*range(249, 239, -1), 224, 124, 24]
    whole = [n for page in (1, 2, 3) for n in readers(f"page={page}")]
    assert whole == list(range(250, 0, -1)) and readers("sort=oldest&page=3")[-1] == 250
    assert readers("kind=person&id=Reader+7") == [7]


@pytest.mark.parametrize("order", ["newest", "oldest"])
def test_a_filter_of_the_audit_trail_goes_on_through_all_of_it(crowd, web, monkeypatch, order):
    monkeypatch.setattr(trail, "MOST_FILTERED", 120)
    address, found = f"/audit?filter=reader+24&sort={order}", []
    while address:
        page = web.get(address)
        found += re.findall(r"Reader (\d+)\)", page.text)
        address = next(
            (
                x
                for x in page.links
                if re.search("(until|after)=", x) and x != address and "as_of" not in x
            ),
            None,
        )
    assert sorted(map(int, found)) == [24, 124, 224, *range(240, 250)]


def test_the_latest_entries_of_a_kind_lead_on_to_the_earliest(crowd, web, monkeypatch):
    monkeypatch.setattr(trail, "MOST_READ", 150)
    second = web.get("/audit?type=AddPerson&sort=newest&page=2")
    earlier = web.get(next(x for x in second.links if "until=" in x))
    readers = re.findall(r"Reader (\d+)\)", second.text + earlier.text)
    assert list(map(int, readers)) == list(range(151, 1, -1))


def test_history_is_turned_and_filtered(web, library):
    for name in ("Ada", "Ben", "Chi"):
        library.do("AddPerson", person=name, name=name)

    def generations(query):
        return re.findall(r"Generation (\d+) ·", web.get(f"/history?{query}").text)

    assert generations("") == generations("sort=oldest")[::-1] == ["3", "2", "1", "0"]
    assert generations("filter=ben") == ["2"]
