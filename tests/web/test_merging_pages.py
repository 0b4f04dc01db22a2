"""Finding doubles, comparing them and merging them."""

import pytest

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def doubles(clerk):
    clerk.enters("""
        AddPerson person=1 name="Alder, Ann"
        AddPerson person=2 name="Ann Alder" email=ann@example.org
        AddPerson person=3 name="Birch, Bo"
        AddBook accession=1 title="Cold atoms" year=2001
        AddBook accession=2 copy_of=1
        AddBook accession=3 title="Cold Atoms: a primer"
        AddBook accession=4 title="Warm atoms" year=1990
        AddBook accession=5 title="Warm atoms" year=2010
        AddSubject subject=1 heading="Optics--History"
        AddSubject subject=2 heading="Optics, history"
        AddSubject subject=3 heading="History--Optics"
        AddSupplier supplier=1 name="Quay Books" kind=vendor
        AddSupplier supplier=2 name="Quay Books Ltd" kind=vendor
        ChargeBook accession=4 person=2
    """)


@pytest.mark.parametrize(
    ("among", "second"), [("people", "2"), ("titles", "3"), ("subjects", "2"), ("suppliers", "2")]
)
def test_a_likely_double_is_listed_previewed_and_merged(web, library, among, second):
    def pairs():
        return [
            (x["first"], x["second"]) for x in library.report("likely-doubles", among=among).rows
        ]

    page = web.get(f"/merge?among={among}&look=yes")
    for step in ("second=", "keep=1"):
        page = web.get(next(link for link in page.links if step in link))
    assert pairs() == [("1", second)]
    assert page.form("/merge")["going"] == second
    web.post("/merge", page.form("/merge"))
    assert pairs() == []


def test_two_people_are_chosen_by_name_and_the_preview_says_what_is_lost(web, clerk):
    page = web.get("/merge?first=Birch&second=2&keep=3")
    assert "ann@example.org" in page.text.partition("not carried over")[2]
    assert "On loan 0 1" in page.text
    web.post("/merge", page.form("/merge"))
    assert clerk.reads("loans", "person") == ["3"]


def test_two_copies_of_one_title_are_not_compared(web):
    assert "one record already" in web.get("/merge?among=titles&first=1&second=2").text
