"""Looking records up in a real Zebra, and cataloguing and ordering from them."""

import pytest
from catalogue_servers import (
    ATOMS_13,
    ATOMS_PAPERBACK,
    GAZETTE_ISSN,
    OPTICS_10,
    OPTICS_13,
    UNKNOWN_ISBN,
)
from local_servers import free_port

from stackroom.domain.core.errors import UsageError
from stackroom.services.lookup.queries import parse_query
from stackroom.services.lookup.sources import Chosen, LookupSettings, source_at
from stackroom.services.settings import Settings

OPTICS, ATOMS = "Neutron optics : a primer", "Cold atoms in optics"
ORDERING = "--order --vendor V --fund F --price 40"


@pytest.fixture
def source(zebra):
    return f"z3950://{zebra}"


@pytest.fixture
def funded(clerk):
    clerk.enters("""
        AddSupplier supplier=V name=Vendor kind=vendor
        AddFund fund=F name=Fund
        AllocateFund fund=F amount=100
    """)


@pytest.mark.parametrize("scheme", ["z3950", "http"])
def test_a_record_is_found_by_either_isbn_its_issn_or_its_title(library, zebra, scheme):
    def found(query, column="title"):
        findings = library.lookup(query, source=f"{scheme}://{zebra}")
        assert findings.failures == []
        return [row[column] for row in findings.listing.rows]

    assert found(OPTICS_10) == found("ISBN 978-1-234-56780-4") == [OPTICS]
    assert found("123456789X") == [ATOMS]  # Its record has only the longer form.
    assert found(GAZETTE_ISSN) == found("9771234567003") == ["Example gazette"]
    assert found("optics") == [OPTICS, ATOMS]
    assert found('Optics, "cold"') == [ATOMS]
    assert found(UNKNOWN_ISBN) == []
    assert found(ATOMS_13, "author") == ["Müller, Zoë"]


def test_a_record_in_marc_8_is_read(library, source):
    assert library.lookup("knots", source=source).records[0].book["author"] == "Poincaré, Ana"


def test_nothing_is_asked_until_a_source_is_switched_on(library, run, source):
    assert "no source is switched on" in run(f"lookup {OPTICS_13}", status=2).stderr
    down = Chosen(f"z3950://127.0.0.1:{free_port()}/books", "The first")
    Settings(library.path).write(LookupSettings(sources=(down, Chosen(source, "Next"), down)))
    answer = run.json(f"lookup {OPTICS_13}")
    assert answer["failures"] == ["The first refused the connection; it may be down"]
    assert [(row["author"], row["source"]) for row in answer["rows"]] == [("Example, Ada", "Next")]


def test_adding_catalogues_the_whole_record_without_the_other_librarys_copy(library, run, source):
    run(f"lookup {OPTICS_13} --source {source} --add --barcode 39001")
    book = library.show("book", "1").record
    assert [book[name] for name in ("title", "year", "call_number", "barcode")] == [
        *(OPTICS, 1999, "QC793.5 .E93 1999", "39001")
    ]
    exported = library.export_records("books", "mrk").decode()
    assert "$aNeutrons$xScattering." in exported and "Their shelf" not in exported
    again = run(f"lookup {OPTICS_10} --source {source} --add")
    assert "is held already, as book 1" in again.stderr
    assert library.outline().generation == 1


def test_the_isbn_in_hand_becomes_the_books_own(library, run, source):
    assert run.json(f"lookup {ATOMS_PAPERBACK} --source {source} --add")["generation"] == 1
    book = library.show("book", "1").record
    assert (book["isbn"], book["other_isbns"]) == (ATOMS_PAPERBACK, [ATOMS_13])


def test_a_number_that_is_taken_is_refused_and_nothing_is_written(clerk, library, run, source):
    clerk.enters("AddBook accession=7 title=Tables")
    answer = run.json(f"lookup {OPTICS_13} --source {source} --add --accession 7", status=1)
    assert ([each["code"] for each in answer["refused"]], answer["generation"]) == (
        ["duplicate"],
        None,
    )


def test_several_records_need_a_choice(library, run, source):
    assert "--choice" in run(f"lookup optics --source {source} --add", status=2).stderr
    assert "1 to 2" in run(f"lookup optics --source {source} --add --choice 3", status=2).stderr
    run(f"lookup optics --source {source} --add --choice 2")
    assert library.show("book", "1").record["title"] == ATOMS


def test_finding_nothing_fails_only_if_something_was_to_be_added(run, source):
    assert run.json(f"lookup {UNKNOWN_ISBN} --source {source}")["rows"] == []
    assert "no record" in run(f"lookup {UNKNOWN_ISBN} --source {source} --add", status=1).stderr
    assert "check digit" in run(f"lookup 9781234567810 --source {source}", status=2).stderr
    assert "no such database" in run(f"lookup optics --source {source}x", status=1).stderr


def test_a_serial_is_added_as_a_journal(library, run, source):
    run(f"lookup {GAZETTE_ISSN} --source {source} --add")
    journal = library.show("journal", "1").record
    assert [journal[name] for name in ("title", "issn", "frequency")] == [
        *("Example gazette", GAZETTE_ISSN, "quarterly")
    ]


def test_a_book_ordered_from_a_record_is_catalogued_as_if_it_had_been_added(
    funded, library, run, source
):
    run(f"lookup {OPTICS_10} --source {source} --add")
    added, marc = (
        library.show("book", "1").record,
        library.export_records("books", "mrk", copies=False),
    )
    library.undo(generation=2, reason="To compare")
    run(f"lookup {OPTICS_10} --source {source} {ORDERING}")
    assert library.search("optics").rows == []
    library.do("ReceiveOrder", order="1")
    library.do("ShelveOrder", order="1", accessions=["9"])
    shelved = library.show("book", "9").record
    same = "title author isbn call_number pages responsibility added_authors notes control_number"
    assert {n: shelved[n] for n in same.split()} == {n: added[n] for n in same.split()}
    assert library.export_records("books", "mrk", copies=False) == marc
    assert library.verify().ok


def test_an_order_that_is_refused_leaves_nothing(funded, library, run, source):
    answer = run.json(f"lookup {OPTICS_10} --source {source} {ORDERING} --copies 3", status=1)
    assert [each["code"] for each in answer["refused"]] == ["insufficient-funds"]
    assert library.outline().generation == 1


def test_shelving_allows_for_what_has_changed_since_the_order(funded, clerk, library):
    clerk.enters(f"""
        AddSubject subject=S heading=Gone
        PlaceOrder title=One vendor=V fund=F price=1
        PlaceOrder title=Two vendor=V fund=F price=1 isbn={OPTICS_10}
        DescribeOrder order=1 subjects=S pages=10 call_number=A1
        DescribeOrder order=2 pages=20 isbns={OPTICS_13}
        DeleteSubject subject=S
        ChangeOrder order=2 isbn={ATOMS_13}
        ReceiveOrder order=1
        ReceiveOrder order=2
        ShelveOrder order=1 call_number=B2
    """)
    assert "is for another ISBN" in clerk.enters("ShelveOrder order=2").warnings[0].message
    one, two = (library.show("book", code).record for code in "12")
    assert (one["subjects"], one["pages"], one["call_number"], two["pages"]) == (
        [],
        "10",
        "B2",
        None,
    )
    assert "catalogued already" in clerk.is_refused("DescribeOrder order=1 pages=5").message


@pytest.mark.parametrize(
    ("typed", "terms"),
    [
        ("978123456789751995", (ATOMS_13, "123456789X")),  # With the barcode's price.
        (ATOMS_PAPERBACK, (ATOMS_PAPERBACK,)),
        ("issn 1234–5679", (GAZETTE_ISSN, "12345679")),
        ("1984", ("1984",)),
        ('हिन्दी" or x=*', ("हिन्दी", "or", "x")),
    ],
)
def test_what_is_typed_becomes_terms(typed, terms):
    assert parse_query(typed).terms == terms


@pytest.mark.parametrize("typed", ["", " ? ", "978123456789", "4001234567890"])
def test_what_cannot_be_looked_up_is_refused(typed):
    with pytest.raises(UsageError, match="ISBN"):
        parse_query(typed)


@pytest.mark.parametrize(
    "address",
    ["127.0.0.1", "ftp://127.0.0.1/x", "z3950://127.0.0.1", "http://127.0.0.1:x/", "http://[", ""],
)
def test_a_wrong_address_is_refused_with_the_right_form(address):
    with pytest.raises(UsageError, match="z3950://host:port/database"):
        source_at(address)


def test_a_password_in_an_address_is_not_repeated():
    with pytest.raises(
        UsageError, match=r"^a source that needs a name and password cannot be used$"
    ):
        source_at("z3950://ada:secret@127.0.0.1/books")
