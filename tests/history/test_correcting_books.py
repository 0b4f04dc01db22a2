"""Undoing and correcting catalogue records and imports."""

import pytest

from stackroom import Library

GIFTS = """\
=LDR  00000nam a2200000 a 4500
=100  1\\$aSample, Sam.
=245  10$aExample forests.
=490  0\\$aExample monographs ;$v3
=650  \\0$aForests.

=LDR  00000nam a2200000 a 4500
=245  00$aExample rivers.
=650  \\0$aRivers.
=650  \\0$aAtoms.
"""


@pytest.fixture
def library(tmp_path, log_url):
    with Library.create(tmp_path / "catalogue", log=log_url) as library:
        yield library
        assert library.verify().problems == []


@pytest.fixture(autouse=True)
def stock(clerk):
    clerk.enters("""
        AddPerson person=P1 name='Alder, Ann' location=101
        AddSubject subject=1 heading=Atoms
        AddBook accession=1 title='Cold Atoms' call_number='QC1 .A1' subjects=1
    """)


@pytest.fixture
def imports(run, tmp_path):
    """Import a file with this text, and return the generation."""

    def imported(kind, name, text):
        (tmp_path / name).write_text(text)
        return run.json(f"import {kind} {tmp_path / name} --date 2024-02-01")["generation"]

    return imported


@pytest.fixture
def found(library):
    return lambda words, **options: sorted(
        row["accession"] for row in library.search(f'"{words}"', **options).rows
    )


def test_undoing_an_import_takes_its_books_and_headings_and_keeps_later_work(
    clerk, run, imports, found
):
    gifts = imports("books", "gifts.mrk", GIFTS)
    clerk.enters("2024-02-02 ChargeBook accession=1 person=P1")
    assert found("example") == ["2", "3"]

    run(f"undo --generation {gifts} --reason 'The wrong file'")

    assert clerk.reads("books-by-accession", "accession") == ["1"]
    assert clerk.reads("headings", "heading books") == [("Atoms", 1)]
    assert clerk.reads("loans", "accession person") == [("1", "P1")]
    assert found("example") == []
    assert found("example", generation=gifts) == ["2", "3"]
    imports("books", "gifts.mrk", GIFTS)
    assert clerk.reads("books-by-accession", "accession") == ["1", "4", "5"]


def test_undoing_an_import_names_whatever_has_been_used_since(clerk, run, imports):
    gifts = imports("books", "gifts.mrk", GIFTS)
    clerk.enters("2024-02-02 ChargeBook accession=3 person=P1")
    undo = f"undo --generation {gifts} --reason 'The wrong file'"

    outcome = run.json(undo, status=1)
    assert [each["code"] for each in outcome["refused"]] == ["has-dependents"]
    assert [each["type"] for each in outcome["dependents"]] == ["ChargeBook"]
    assert "book 3 (Example rivers)" in outcome["refused"][0]["message"]
    assert clerk.reads("loans", "accession") == ["3"]

    run(f"{undo} --with-dependents")
    assert clerk.reads("loans", "accession") == []
    assert clerk.reads("books-by-accession", "accession") == ["1"]


def test_undoing_an_import_brings_back_the_records_that_it_replaced(clerk, run, imports, found):
    clerk.enters("2024-01-20 ChargeBook accession=1 person=P1")
    people = imports("people", "people.csv", 'ID,Name\nP1,"Stranger, Stan"\n')
    books = imports("books", "gifts.csv", 'Accession,Title,Author\n1,Cookery,"Example, Eve"\n')
    columns = "title author borrower"
    assert clerk.reads("books-on-loan", columns) == [("Cookery", "Example, Eve", "Stranger, Stan")]

    run(f"undo --generation {people} --reason 'The wrong file'")
    run(f"undo --generation {books} --reason 'The wrong file'")

    assert clerk.reads("books-on-loan", columns) == [("Cold Atoms", None, "Alder, Ann")]
    assert (found("cold"), found("cookery")) == (["1"], [])


def test_a_restored_book_keeps_its_past_and_is_not_new(library, clerk, found):
    clerk.enters("2024-01-05 ChangeBook accession=1 barcode=39001")
    library.report("catalogue-cards", issue=True)
    deletion = clerk.enters("2024-03-05 DeleteBook accession=1").generation
    assert found("cold") == []

    assert library.undo(generation=deletion, reason="The wrong book").refused == []

    assert found("cold") == ["1"]
    assert clerk.reads("shelf-list", "accession subjects", as_of="2024-03-05") == [("1", "Atoms")]
    assert clerk.reads("accessions-bulletin", "accession", since="2024-02-01") == []
    assert clerk.reads("accessions-bulletin", "accession", as_of="2024-01-31") == ["1"]
    assert clerk.reads("catalogue-cards", "accession") == []
    clerk.enters("2024-03-06 ChargeBook accession=39001 person=P1")
    assert clerk.is_refused("2024-03-06 DeleteSubject subject=1").code == "in-use"


@pytest.mark.parametrize("since", ["AddBook accession=1 title=Another", "DeleteSubject subject=1"])
def test_a_book_is_not_restored_over_a_later_entry_that_needed_it_gone(library, clerk, since):
    deletion = clerk.enters("2024-03-05 DeleteBook accession=1").generation
    clerk.enters(f"2024-03-06 {since}")
    outcome = library.undo(generation=deletion, reason="The wrong book")
    assert [each.code for each in outcome.refused] == ["has-dependents"]
    assert [each.type for each in outcome.dependents] == [since.split()[0]]


def test_a_corrected_title_reaches_every_copy_and_the_search(library, clerk, found):
    added = clerk.enters("2024-02-01 AddBook title='Slow Lihgt' year=2020").generation
    clerk.enters("2024-02-02 AddBook copy_of=2\n2024-02-03 AddBook copy_of=3 barcode=39004")
    believed = clerk.enters("2024-02-04 ChangeBook accession=4 year=2021").generation
    assert (found("lihgt"), found("light")) == (["2", "3", "4"], [])

    outcome = library.correct(generation=added, set={"title": "Slow Light"}, reason="Mistyped")

    assert outcome.refused == []
    assert clerk.reads("books-by-accession", "title year")[1:] == [("Slow Light", 2021)] * 3
    assert (found("lihgt"), found("light")) == ([], ["2", "3", "4"])
    assert found("light", as_of="2024-02-02") == ["2", "3"]
    assert found("lihgt", generation=believed) == ["2", "3", "4"]
    assert found("light", generation=believed) == []

    assert library.undo(generation=outcome.generation, reason="It was right").refused == []
    assert (found("lihgt"), found("light")) == (["2", "3", "4"], [])


def test_a_change_made_to_the_wrong_book_can_be_moved_to_the_right_one(library, clerk):
    clerk.enters("AddBook copy_of=1\nAddBook title='Slow Light'")
    change = clerk.enters("2024-02-01 ChangeBook accession=1 author='Sample, Sam'").generation
    assert library.correct(generation=change, set={"accession": "3"}, reason="Test").refused == []
    assert clerk.reads("books-by-accession", "author") == [None, None, "Sample, Sam"]


def test_a_corrected_change_of_description_reaches_copies_added_since(library, clerk):
    change = clerk.enters("2024-02-01 ChangeBook accession=1 year=2021").generation
    clerk.enters("2024-02-02 AddBook copy_of=1")
    outcome = library.undo(generation=change, reason="The wrong book")
    assert [each.type for each in outcome.dependents] == ["AddBook"]
    assert library.correct(generation=change, set={"year": 2012}, reason="Mistyped").refused == []
    assert clerk.reads("books-by-accession", "year") == [2012, 2012]


def test_undoing_a_copy_leaves_the_others(library, clerk):
    copy = clerk.enters("2024-02-01 AddBook copy_of=1").generation
    clerk.enters("2024-02-02 AddBook copy_of=1")
    assert library.undo(generation=copy, reason="Scanned twice").refused == []
    clerk.enters("2024-02-03 ChangeBook accession=1 year=2021")
    assert clerk.reads("books-by-accession", "accession year") == [("1", 2021), ("3", 2021)]


def test_a_corrected_heading_is_found_on_its_books(library, clerk, found):
    added = clerk.enters("AddSubject subject=2 heading=Opitcs").generation
    clerk.enters("AddBook title='Slow Light' subjects=2")
    assert found("opitcs") == ["2"]
    assert library.correct(generation=added, set={"heading": "Optics"}, reason="Test").refused == []
    assert (found("opitcs"), found("optics")) == ([], ["2"])


def test_a_subject_entered_after_a_book_reaches_all_its_copies(library, clerk):
    added = clerk.enters("AddBook title='Slow Light'").generation
    clerk.enters("AddBook copy_of=2\nAddSubject subject=2 heading=Optics")
    assert library.correct(generation=added, set={"subjects": "2"}, reason="Test").refused == []
    assert clerk.reads("headings", "heading books") == [("Atoms", 1), ("Optics", 2)]


def test_a_later_renewal_does_not_block_a_change_of_title(clerk):
    clerk.enters("""
        2024-06-20 ChargeBook accession=1 person=P1
        2024-07-10 RenewLoan accession=1
        2024-06-25 ChangeBook accession=1 title='Colder Atoms'
    """)
    assert clerk.reads("loans", "title", as_of="2024-06-30") == ["Colder Atoms"]
