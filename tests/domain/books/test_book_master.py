import json

import pytest

from stackroom.domain.books import finding
from stackroom.domain.books.records import SUBJECTS
from stackroom.domain.books.stored_marc import marc_of

RECORD = json.dumps({"leader": "00000nam a2200000 a 4500", "fields": [{"001": "Cafe\u0301 1"}]})


@pytest.fixture
def stocked(clerk):
    clerk.enters("""
        AddPerson person=12 name='Example, Ada'
        AddSubject subject=101 heading=Neutrons
        AddSeries series=7 heading=Monographs
        AddCrossReference cross_reference=1 heading=Neutrettos subject=101
        AddBook accession=1 title='The Atom' author=Baker call_number='QC1 .B3' barcode=B1
        ChangeBook accession=1 subjects=101 series='7:no. 3' isbn=0306406152
        AddBook accession=2 copy_of=1
    """)
    return clerk


def record(clerk, accession, **cut):
    return clerk.library.show("book", accession, **cut).record


def asked(clerk, question):
    return clerk.library._workspace.read(lambda snapshot: question(snapshot.tables))


def test_every_field_is_kept_and_can_be_cleared(stocked):
    fields = {
        "author": "Ørn, Oda",
        "responsibility": "by Oda Ørn",
        "added_authors": ["Finch, Fay"],
        "added_titles": ["Rays"],
        "notes": ["With an index."],
        "edition": "2",
        "volume": "3",
        "publisher": "Sample",
        "place": "Exampleton",
        "year": 1974,
        "pages": "xii, 226 p.",
        "isbn": "9780306406157",
        "other_isbns": ["080442957X"],
        "lccn": "74-12345",
        "non_filing": 4,
        "control_number": "(X)1",
        "subjects": ["101"],
        "series": [{"series": "7", "numbering": "no. 4"}],
        "call_number": "QC2 .O7",
        "barcode": "B9",
        "collection": "main",
        "material": "bound-periodical",
        "loan_class": "short",
        "reference": True,
        "requester": "12",
        "department": "Physics",
        "ordered": "2023-01-05",
        "received": "2023-02-06",
        "price": "12.50",
        "discount": "15.5",
        "cost_code": "8071",
        "transmittal_letter": "R21",
        "expendable": True,
    }
    stocked.library.submit([{"type": "AddBook", "title": "Die Welt", **fields}])
    assert record(stocked, "3").items() >= fields.items()
    stocked.library.submit([{"type": "ChangeBook", "accession": 3, **dict.fromkeys(fields)}])
    assert [name for name in fields if record(stocked, "3")[name]] == []


def test_a_price_or_count_of_zero_is_kept(clerk):
    clerk.enters("AddBook title='A to Z' price=0 non_filing=0 discount=0")
    assert record(clerk, "1").items() >= {"price": "0.00", "non_filing": 0, "discount": "0"}.items()


def test_the_next_accession_number_passes_over_deleted_books_and_barcodes(stocked):
    stocked.enters("""
        ChangeBook accession=1 barcode=3
        DeleteBook accession=2
        AddBook title=Next
    """)
    assert stocked.reads("book-08", "accession") == ["1", "4"]


def test_copies_share_a_description_and_nothing_else(stocked):
    stocked.enters("ChangeBook accession=2 title=Atoms call_number='QC9 .B3'")
    assert stocked.reads("book-08", "title call_number copy_number") == [
        ("Atoms", "QC1 .B3", 1),
        ("Atoms", "QC9 .B3", 2),
    ]
    assert stocked.library.audit(book="1").rows[-1]["type"] == "ChangeBook"


def test_a_further_copy_takes_the_call_number_only_if_it_is_the_librarys(stocked):
    stocked.enters("""
        AddBook copy_of=B1 status=desk requester=12
        AddBook copy_of=2 volume=2
    """)
    assert stocked.reads("book-08", "call_number copy_number")[1:] == [
        ("QC1 .B3", 2),
        (None, 3),
        ("QC1 .B3", 1),
    ]


def test_a_description_and_its_marc_record_outlive_the_first_copy(stocked):
    change = {"type": "ChangeBook", "accession": 1, "marc": RECORD}
    stocked.library.submit([change, {"type": "DeleteBook", "accession": 1}])
    book = asked(stocked, lambda state: finding.lookup_book(state, "2"))
    assert book.description.title == "The Atom"
    assert asked(stocked, lambda state: marc_of(state, book.work)) == RECORD


def test_a_new_title_drops_the_old_non_filing_count(clerk):
    clerk.enters("AddBook title='Die Welt' non_filing=4\nChangeBook accession=1 title='Big sky'")
    assert record(clerk, "1")["non_filing"] is None


def test_a_reworded_heading_shows_on_every_book_from_its_day(stocked):
    stocked.enters("""
        2024-02-01 ChangeSubject subject=101 heading=Nucleons
        2024-02-01 ChangeSeries series=7 heading=Tracts
    """)
    assert stocked.reads("book-05", "subjects series") == [("Nucleons", "Tracts, no. 3")] * 2
    assert stocked.reads("book-05", "subjects", as_of="2024-01-31") == ["Neutrons"] * 2


def test_a_see_also_reference_follows_both_its_headings(stocked):
    stocked.enters("""
        AddSubject subject=102 heading=Protons
        AddCrossReference heading=protons. subject=101 kind=see-also
        ChangeSubject subject=102 heading=Hadrons
        ChangeSubject subject=101 heading=Nucleons
        DeleteCrossReference cross_reference=1
    """)
    assert stocked.reads("book-29", "heading subject_heading") == [("Hadrons", "Nucleons")]
    assert stocked.is_refused("DeleteSubject subject=102").code == "in-use"


@pytest.mark.parametrize(
    ("command", "code", "words"),
    [
        # The errors of the Book Control Program, by their numbers there.
        ("AddBook accession=1 title=X", "duplicate", "book 1 (The Atom)"),  # 1
        ("AddBook accession=5 title=X\nAddBook accession=5 title=Y", "duplicate", "(X)"),  # 4-12
        ("ChangeBook accession=9 title=X", "unknown-record", "no book 9"),  # 14
        ("DeleteBook accession=9", "unknown-record", "no book 9"),  # 14
        ("AddBook accession=9 author=X", "invalid", "needs title"),  # 30
        ("AddBook title=X subjects=101,999", "unknown-record", "no subject 999"),  # 40
        ("ChangeBook accession=1 series=8", "unknown-record", "no series 8"),  # 40
        ("AddSubject subject=101 heading=X", "duplicate", "subject 101 (Neutrons)"),  # 65, 75
        ("AddSeries series=7 heading=X", "duplicate", "series 7 (Monographs)"),  # 65, 75
        ("ChangeSubject subject=9 heading=X", "unknown-record", "no subject 9"),  # 70
        ("DeleteSeries series=9", "unknown-record", "no series 9"),  # 70
        ("AddCrossReference cross_reference=1 heading=X subject=101", "duplicate", "1 ("),  # 80, 90
        ("ChangeCrossReference cross_reference=9 heading=X", "unknown-record", "reference 9"),  # 85
        ("ChangeBook accession=1 new_accession=5", "invalid", "new_accession"),
        ("ChangeBook accession=1 title=", "invalid", "cannot be cleared"),
        ("AddBook copy_of=1 title=Other", "invalid", "shares its title"),
        ("AddBook title=X barcode=B1", "duplicate", "barcode of book 1"),
        ("AddBook title=X barcode=2", "duplicate", "accession number of book 2"),
        ("AddBook title=X accession=B1", "duplicate", "barcode of book 1"),
        ("AddBook title=X price=-1", "invalid", "negative"),
        ("AddBook title=X price=1.005", "invalid", "decimal places"),
        ("AddBook title=X discount=101", "invalid", "0 to 100"),
        ("AddBook title=X requester=99", "unknown-record", "no person 99"),
        ("AddBook title=X marc=nonsense", "invalid", "MARC-in-JSON"),
        ("AddCrossReference heading=neutrons subject=101", "invalid", "itself"),
        ("DeleteSubject subject=101", "in-use", "2 books"),
        ("DeleteSeries series=7", "in-use", "2 books"),
        ("ChangeBook accession=1 subjects=\nDeleteSubject subject=101", "in-use", "Neutrettos"),
        ("ChargeBook accession=1 person=12\nDeleteBook accession=1", "in-use", "on loan"),
        ("AddBook title=X status=desk requester=12\nDeletePerson person=12", "in-use", "desk"),
    ],
)
def test_a_refusal_names_its_cause(stocked, command, code, words):
    refusal = stocked.is_refused(command)
    assert refusal.code == code
    assert words in refusal.message


@pytest.mark.parametrize(
    ("earlier", "late"),
    [
        ("ChangeBook accession=1 price=1", "ChangeBook accession=1 price=2"),
        ("ChangeBook accession=1 title=Other", "ChangeBook accession=2 title=Shared"),
        ("DeleteBook accession=1", "ChangeBook accession=2 title=Shared"),
        ("ChangeBook accession=1 barcode=", "ChangeBook accession=2 barcode=B1"),
        ("ChangeBook accession=1 series=", "DeleteSeries series=7"),
        ("AddSubject subject=102 heading=New", "ChangeBook accession=1 subjects=102"),
    ],
)
def test_a_late_entry_cannot_make_an_impossible_past(stocked, earlier, late):
    stocked.enters(earlier, date="2024-03-01")
    assert stocked.is_refused(late, date="2024-02-29").code == "out-of-order"
    stocked.enters(late, date="2024-03-01")


def test_a_doubtful_isbn_or_a_repeated_heading_is_kept_with_a_warning(stocked, run):
    assert "not a valid ISBN" in run("do add-book --title X --isbn 0306406153").stderr
    assert record(stocked, "3")["isbn"] == "0306406153"
    assert "subject 101 (Neutrons) has the same" in run("do add-subject --heading neutrons").stderr


def test_a_forgotten_requester_leaves_no_name_behind(stocked):
    stocked.enters("AddBook title=X requester=12\nForgetPerson person=12")
    assert stocked.reads("book-22", "requester") == ["(forgotten)"]


def test_books_with_one_title_are_found_in_order_whichever_came_and_went(clerk):
    def titled():
        return [x.code for x in asked(clerk, lambda state: finding.books_titled(state, "Tides"))]

    clerk.enters("AddBook title=Waves\nAddBook title=Tides\nAddBook title=Tides")
    clerk.enters("DeleteBook accession=2")
    assert titled() == ["3"]
    clerk.enters("AddBook title=Tides\nChangeBook accession=1 title=Tides")
    assert titled() == ["1", "3", "4"]
    clerk.enters("DeleteBook accession=3\nDeleteBook accession=4")
    assert titled() == ["1"]


def test_lookups_follow_changes(stocked):
    def codes(lookup, text):
        return [book.code for book in asked(stocked, lambda state: lookup(state, text))]

    assert codes(finding.books_with_isbn, "978-0-306-40615-7") == ["1", "2"]
    assert codes(finding.books_titled, "ATOM: a life") == ["1", "2"]
    stocked.enters(f"""
        ChangeBook accession=1 title='{"Long " * 200}' isbn= control_number=X1
        DeleteBook accession=1
    """)
    assert codes(finding.books_with_isbn, "0306406152") == codes(finding.books_titled, "Atom") == []
    assert codes(finding.books_titled, "long " * 200) == ["2"]
    assert codes(finding.books_with_control_number, "X1") == ["2"]
    assert asked(stocked, lambda s: finding.heading_named(s, SUBJECTS, "NEUTRONS.")).code == "101"


def test_a_book_can_be_changed_and_deleted_by_its_barcode(stocked):
    stocked.enters("ChangeBook accession=B1 collection=STACKS")
    assert record(stocked, "1")["collection"] == "STACKS"
    stocked.enters("DeleteBook accession=B1")
    assert stocked.reads("book-08", "accession") == ["2"]
