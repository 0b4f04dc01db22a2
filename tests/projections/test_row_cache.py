"""A page that reads today's rows from the cache shows what the stored tables hold."""

import pytest
import random_commands

from stackroom import Library, UsageError
from stackroom.domain.people.records import PEOPLE
from stackroom.projections import matches
from stackroom.projections.engine import row_cache, written_rows
from stackroom.projections.reports import people
from stackroom.projections.reports.index import ALL_REPORTS
from stackroom.projections.reports.with_words import ORDERS_WITH_WORDS, PEOPLE_WITH_WORDS
from stackroom.store.log import clock

OF_PAGES = ("people", "loans", "holds", "orders", "budget", "issues", "reminders", "volumes")
SLOW = pytest.param(1, 24, ALL_REPORTS, marks=pytest.mark.slow)


def outcome(make, *arguments, **options):
    try:
        return make(*arguments, **options)
    except UsageError as error:
        return str(error)


def viewed(library, name, **options):
    return library.viewer(name, **options).whole()


@pytest.mark.parametrize(("seed", "batches", "names"), [(0, 12, OF_PAGES), SLOW])
def test_todays_reports_follow_every_change(library, seed, batches, names):
    def compare():
        for name in names:
            asked = random_commands.REPORT_OPTIONS.get(name, {})
            assert outcome(viewed, library, name, **asked) == outcome(library.report, name, **asked)
        library._workspace.read(compare_rows)

    def compare_rows(snapshot):
        stored = snapshot.tables.cut(snapshot.head.position, clock.today())
        for table, kept in library._cache.rows._kept.rows.items():
            assert kept.by_key == {key: stored.get(table, key) for key in kept.by_key}
            assert kept.scans == {prefix: stored.scan(table, *prefix) for prefix in kept.scans}

    for number, batch in enumerate(random_commands.batches(seed, count=batches, size=8)):
        generation = library.submit(batch, keep_going=True).generation
        compare()
        if generation and number % 5 == 4:
            outcome(library.undo, generation=generation, reason="A slip")
            compare()


@pytest.fixture
def rows_made(library, monkeypatch):
    """Three people, and the numbers of those whose row of the report is worked out."""
    made, row = [], people.person_row

    def noted(state, person, day):
        made.append(person.code)
        return row(state, person, day)

    monkeypatch.setattr(people, "person_row", noted)
    library.submit({"type": "AddPerson", "person": n, "name": f"Example {n}"} for n in (1, 2, 3))
    viewed(library, "people")
    made.clear()
    return made


def blocked(library):
    return [row["person"] for row in viewed(library, "people").rows if row["blocked"]]


def test_only_the_rows_that_an_entry_reaches_are_worked_out_again(library, rows_made):
    with Library(library.path) as another:
        assert another.do("BlockPerson", person=2, reason="Unpaid fines").accepted
    assert blocked(library) == ["2"]
    assert rows_made == ["2"]


def test_after_many_entries_the_tables_are_read_afresh(library, rows_made, monkeypatch):
    monkeypatch.setattr(written_rows, "MOST_REHEARSED", 1)
    library.do("BlockPerson", person=2, reason="Unpaid fines")
    assert blocked(library) == ["2"]
    assert rows_made == ["1", "2", "3"]


def test_a_table_that_is_too_long_to_keep_is_still_read_rightly(library, monkeypatch):
    monkeypatch.setattr(row_cache, "MOST_ROWS", 2)
    for number in range(1, 6):
        library.do("AddPerson", person=number, name=f"Example {number}")
        assert len(viewed(library, "people").rows) == number


def test_a_reader_who_began_before_an_entry_neither_sees_it_nor_hides_it(library, rows_made):
    def names(state):
        return [person.name for person in PEOPLE.all(state)]

    def through_the_cache(snapshot):
        with snapshot.state(snapshot.head, clock.today()) as state:
            return library._cache.rows.over(state, snapshot, snapshot.head, clock.today())

    def slow_reader(snapshot):
        early = through_the_cache(snapshot)
        library.do("ChangePerson", person=1, name="Sample 1")
        assert viewed(library, "people", by="number").rows[0]["name"] == "Sample 1"
        return names(early), names(through_the_cache(snapshot))

    before = ["Example 1", "Example 2", "Example 3"]
    assert library._workspace.read(slow_reader) == (before, before)
    assert library._workspace.read(lambda x: names(through_the_cache(x)))[0] == "Sample 1"


def test_someone_who_is_forgotten_leaves_it(library, rows_made):
    assert "Example 2" in str(library._cache.rows._kept)
    assert library.do("ForgetPerson", person=2).accepted
    viewed(library, "budget", generation=1)
    assert "Example 2" not in str(library._cache.rows._kept)


def test_a_subject_is_found_among_more_than_are_read_through(library, monkeypatch):
    monkeypatch.setattr(matches, "HEADINGS_READ", 2)
    library.submit({"type": "AddSubject", "heading": x} for x in ("Acoustics", "Heat", "Optics"))
    assert [(x.name, x.fit) for x in library.find("subject", "optics")] == [("Optics", "name")]
    assert library.find("subject", "optics", generation=0) == []


def test_headings_are_found_through_books_only_while_few_are_known(library, monkeypatch):
    monkeypatch.setattr(matches, "HEADINGS_READ", 2)
    headings = ("Solar heat", "Waste heat", "Heat pumps", "Heat")
    library.submit(
        {"type": "AddSubject", "subject": n, "heading": x} for n, x in enumerate(headings, 1)
    )
    assert library.do("AddBook", title="Warm houses", subjects=["3"]).accepted
    found = [x.name for x in library.find("subject", "heat")]
    assert found == ["Heat", "Heat pumps", "Solar heat", "Waste heat"]
    monkeypatch.setattr(matches, "ENOUGH_HEADINGS", 2)
    assert [x.name for x in library.find("subject", "heat")] == ["Heat", "Solar heat", "Waste heat"]
    assert library.find("book", "warm\udcff\x00 7") == []


@pytest.mark.parametrize(
    ("words", "people", "orders"),
    [
        ("EXEMPLE", ["2", "1"], ["2"]),
        ("zoe, exem", ["1"], []),
        ("quay fern", [], ["1"]),
        ("on-order", [], ["1", "2"]),
        ("20.00", [], []),
    ],
)
def test_people_and_orders_are_found_by_the_words_of_their_rows(library, words, people, orders):
    bought = {"type": "PlaceOrder", "vendor": "QUAY", "fund": "A", "price": "20.00"}
    outcome = library.submit(
        [
            {"type": "AddPerson", "person": 1, "name": "Exemple, Zoé"},
            {"type": "AddPerson", "person": 2, "name": "Ames, Ben", "email": "b@exemple.example"},
            {"type": "AddSupplier", "supplier": "QUAY", "name": "Quay Books", "kind": "vendor"},
            {"type": "AddFund", "fund": "A", "name": "Art"},
            {"type": "AllocateFund", "fund": "A", "amount": "100.00"},
            bought | {"title": "Ferns"},
            bought | {"title": "Mosses", "author": "Exemple, Ada"},
        ]
    )
    assert not outcome.refused
    assert [x["person"] for x in viewed(library, PEOPLE_WITH_WORDS, words=words).rows] == people
    assert [x["order"] for x in viewed(library, ORDERS_WITH_WORDS, words=words).rows] == orders
    by_names = viewed(library, ORDERS_WITH_WORDS, words=f"{words} books art", names=True)
    assert [x["order"] for x in by_names.rows] == orders
