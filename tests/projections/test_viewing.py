"""The short cuts that pages take give what the whole report or a plain sort would."""

import random
import sqlite3
from contextlib import closing
from datetime import date

import pytest
import random_commands

from stackroom import Library, UsageError
from stackroom.projections.catalogue.browsing import Search
from stackroom.projections.reports.circulation.loans import LOAN_COUNT, OVERDUE_LOANS
from stackroom.projections.reports.index import ALL_REPORTS
from stackroom.projections.search import index
from stackroom.projections.search.query import Query

JANUARY, MARCH = date(2022, 1, 3), date(2022, 3, 1)
OF_PAGES = ("people", "loans", "holds", "orders", "budget", "journals", "book-01", "corrections")


def outcome(make):
    try:
        return make()
    except UsageError as error:
        return str(error)


@pytest.mark.parametrize(
    ("batches", "names"), [(4, OF_PAGES), pytest.param(12, ALL_REPORTS, marks=pytest.mark.slow)]
)
def test_a_cached_report_is_the_report_after_every_change(library, batches, names):
    def compare():
        for name in names:
            asked = {"as_of": MARCH, **random_commands.REPORT_OPTIONS.get(name, {})}
            cached = outcome(lambda: library.viewer(name, **asked).whole())  # noqa: B023
            assert cached == outcome(lambda: library.report(name, **asked))  # noqa: B023

    history = list(random_commands.batches(0, count=batches + 4, size=4))
    for batch in history[:5]:
        library.submit(batch, keep_going=True)
    for number, batch in enumerate(history[5:]):
        generation = library.submit(batch, keep_going=True).generation
        compare()
        if generation and number % 3 == 1:
            outcome(lambda: library.undo(generation=generation, reason="A slip"))  # noqa: B023
            compare()


def test_a_report_is_made_again_only_when_what_it_read_has_changed(library):
    made = []

    def names(listing):
        made.append([row["name"] for row in listing.rows])

    library.do("AddPerson", person=1, name="Example, Ada")
    library.viewer("people").prepared(names)
    library.do("AddBook", accession=1, title="Optics", call_number="QC355")
    library.do("ChargeBook", accession=1, person=1)
    listing, _ = library.viewer("people").prepared(names)
    assert listing.generation == 3
    with Library(library.path) as another:
        another.do("AddPerson", person=2, name="Sample, Ben")
    library.viewer("people").prepared(names)
    assert made == [["Example, Ada"], ["Example, Ada", "Sample, Ben"]]


def test_someone_who_is_forgotten_leaves_the_cache_for_earlier_generations_too(library):
    library.do("AddPerson", person=1, name="Example, Ada")
    assert "Ada" in str(library.viewer("people", generation=1).whole())
    assert library.find("person", "ada", generation=1)
    assert library.do("ForgetPerson", person=1).accepted
    assert not library.find("person", "ada", generation=1)
    assert "Ada" not in str(library._cache._kept)
    assert "Ada" not in str(library.viewer("people", generation=1).whole())


@pytest.fixture(scope="module")
def shelves(tmp_path_factory):
    """Books that share call numbers, and entries that are not on the shelf list or come first."""
    dice = random.Random(1)
    places = ["QA9 .B2", "QA76 .C3", "QC1", "qc1", "530.1 EXA", "???", None]
    books = [
        {
            "type": "AddBook",
            "date": dice.choice([JANUARY, MARCH]),
            "accession": number,
            "title": " ".join(["Optics", *dice.choices(["lens", "ray"], k=dice.randint(0, 3))]),
            "author": dice.choice(["Example, Ada", "Sample, Ben", None]),
            "year": dice.choice([1990, 2001, None]),
            "volume": dice.choice(["2", "10", None]),
            **({"call_number": x} if (x := dice.choice(places)) else {"status": "surplus"}),
        }
        for number in dice.sample(range(1, 200), 40)
    ]
    with Library.create(tmp_path_factory.mktemp("shelves") / "library") as library:
        assert not library.submit(books).refused
        later = [
            {"type": "AddBook", "title": "Optics online", "status": "no-copy", "call_number": "QB"},
            {"type": "AddJournal", "journal": "J", "title": "Optics", "frequency": "monthly"}
            | {"class_number": "QB1"},
            {"type": "ChangeBook", "accession": books[0]["accession"], "call_number": "Z1"},
            {"type": "DeleteBook", "accession": books[1]["accession"]},
        ]
        assert not library.submit(later, date=MARCH).refused
        yield library


@pytest.mark.parametrize(
    "asked",
    [{}, {"as_of": JANUARY}, {"generation": 1}, {"first": "QA76"}, {"first": "Q", "last": "QA"}],
)
def test_the_pages_of_the_shelf_list_add_up_to_the_whole(shelves, asked):
    whole, viewer = shelves.report("shelf-list", **asked).rows, shelves.viewer("book-05", **asked)
    parts = [viewer.page(number + 1, 3) for number in range(-(-len(whole) // 3))]
    assert [row for part in parts for row in part.listing.rows] == whole
    assert {part.total for part in parts} == {len(whole)}
    assert viewer.page(99, 3) == parts[-1]
    assert viewer.from_index(len(whole)).rows == whole
    assert viewer.from_index(len(whole) - 1) is None


def test_a_page_of_empty_or_backward_shelves(shelves):
    assert shelves.viewer("book-05", first="ZZ").page(1, 3).total == 0
    with pytest.raises(UsageError, match="QC is shelved after QA"):
        shelves.viewer("book-05", first="QC", last="QA").page(1, 3)


@pytest.mark.parametrize("order", ["relevance", "newest", "oldest", "title", "author", "shelf"])
def test_walking_an_index_gives_the_order_that_sorting_does(shelves, order, monkeypatch):
    searches = [Search(query=Query(words="optics"), order=order, page=page) for page in (1, 2)]
    by_sorting = [shelves.catalogue().search(each) for each in searches]
    monkeypatch.setattr(index, "MOST_SORTED", 0)
    assert [shelves.catalogue().search(each) for each in searches] == by_sorting


def test_many_hits_are_checked_and_counted_as_a_few_are(library, monkeypatch):
    def totals():
        cuts = ({}, {"as_of": JANUARY}, {"generation": 1})
        asked = Search(query=Query(words="optics"))
        titles = [library.catalogue(**cut).search(asked).page.total for cut in cuts]
        return titles, [library.search("optics", **cut).extra["total"] for cut in cuts]

    books = [{"type": "AddBook", "accession": n, "title": f"Optics {n}"} for n in (1, 2, 3)]
    library.submit(books, date=JANUARY)
    later = [
        {"type": "AddBook", "accession": 4, "copy_of": 1},
        {"type": "AddBook", "accession": 5, "copy_of": 2},
        {"type": "DeleteBook", "accession": 2},
        {"type": "ChangeBook", "accession": 3, "title": "Heat"},
    ]
    assert not library.submit(later, date=MARCH).refused
    assert totals() == ([2, 3, 3], [3, 3, 3])
    monkeypatch.setattr(index, "MOST_LOOKED_UP", 0)
    assert totals() == ([2, 3, 3], [3, 3, 3])
    # Another process must be able to write the index meanwhile, and its change must be seen.
    with Library(library.path) as another:
        another.do("DeleteBook", accession=5)
        another.search("optics")
    assert totals() == ([1, 3, 3], [2, 3, 3])


def test_a_search_that_stops_early_keeps_no_writer_out(shelves, monkeypatch):
    monkeypatch.setattr(index, "MOST_SORTED", 0)
    assert len(shelves.search("optics", limit=1).rows) == 1
    with closing(sqlite3.connect(shelves.path / "search.index", timeout=0)) as writer:
        writer.execute("BEGIN EXCLUSIVE")
        assert writer.in_transaction


def test_the_home_page_is_given_the_overdue_loans_and_the_number_of_all(library):
    library.do("AddPerson", person=1, name="Example, Ada", date=JANUARY)
    for book, day in (("1", JANUARY), ("2", MARCH)):
        library.do("AddBook", accession=book, title="Optics", call_number="QC355", date=JANUARY)
        library.do("ChargeBook", accession=book, person=1, date=day)
    overdue = library.viewer(OVERDUE_LOANS, as_of=MARCH).whole()
    assert [row["accession"] for row in overdue.rows] == ["1"]
    assert library.viewer(LOAN_COUNT, as_of=MARCH).whole().rows == [{"count": 2}]
