import threading

import pytest
from made_files import EXAMPLES, counts, warnings

from stackroom import Library, UsageError

KBART = (EXAMPLES / "files/kbart.tsv").read_text()


def test_usual_columns_are_recognised_and_the_rest_are_named(imports, held):
    outcome = imports("people", (EXAMPLES / "files/staff.csv").read_bytes())
    assert held("people", "person name location")[0] == ("0042", "Example, Ada", "773A")
    assert outcome.columns[0].used["person"] == "Payroll No"
    assert outcome.columns[0].ignored == ["Start Date"]


def test_an_unknown_column_is_asked_for_and_map_settles_it(run, held):
    table = "Badge,Who\n1,A\n2,B"
    (refusal,) = run.json("import people -", 1, table)["refused"]
    assert "--map person=COLUMN" in refusal["message"]
    assert (
        "using person=Badge"
        in run("import people - --map person=badge --map name=2", 0, table).stdout
    )
    assert held("people", "person name") == [("1", "A"), ("2", "B")]


def test_a_number_saved_as_a_decimal_is_the_same_person(imports):
    imports("people", "id,name\n12,A")
    outcome = imports("people", "id,name\n12.0,A")
    assert counts(outcome) == (0, 0, 1)
    assert "saved as decimals" in warnings(outcome)


def test_an_unknown_field_is_wrong_usage(imports):
    with pytest.raises(UsageError, match="did you mean email"):
        imports("people", "id,name", protect=["emial"])


def test_people_imported_again_are_updated_but_for_protected_fields(imports, held):
    imports("people", "id,name,room,email\n1,A,X,a@example.org\n2,B,X,\n3,C,X,")
    again = "id,name,room,email\n1,Aa,Y,\n2,B,Y,\n3,C,X,\n4,D,Y,"
    assert counts(imports("people", again, protect=["location"])) == (1, 1, 2)
    assert held("people", "name location email")[0] == ("Aa", "X", "a@example.org")
    assert held("people", "location") == ["X", "X", "X", "Y"]


def test_going_back_to_an_earlier_file_is_not_taken_for_a_repeat(imports, held):
    for name in "ABAB":
        imports("people", f"id,name\n1,{name}")
        assert held("people", "name") == [name]


def test_one_person_twice_with_different_details_is_refused(imports):
    (refusal,) = imports("people", "id,name\n1,A\n1,A\n1,B").refused
    assert (refusal.line, refusal.code) == (4, "duplicate")


def test_two_imports_at_once_add_each_book_once(library, held):
    table = ("in", b"title\n" + b"\n".join(b"Book %d" % n for n in range(50)))
    added = []

    def take():
        with Library(library.path) as own:
            added.append(own.import_files("books", table).added)

    threads = [threading.Thread(target=take) for _ in range(2)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert (sorted(added), len(held("books", "title"))) == ([0, 50], 50)


@pytest.mark.parametrize("cell", ['"=""0440238145"""', '="0440238145"', "440238145", "440238145.0"])
def test_an_isbn_is_recovered_from_a_spreadsheet(cell, imports, held):
    assert imports("books", f"title,isbn\nT,{cell}").warnings == []
    assert held("books", "isbn") == ["0440238145"]


@pytest.mark.parametrize(
    ("column", "cell"),
    [
        ("isbn", "9.78043902348e+12"),
        ("year", "soon"),
        ("year", "-1750"),
        ("price", "-1"),
        ("received", "2023-02-30"),
        ("requester", "9"),
    ],
)
def test_a_bad_optional_value_is_a_warning(column, cell, imports, held):
    outcome = imports("books", f"title,{column}\nT,{cell}")
    assert [warning.line for warning in outcome.warnings] == [2]
    assert held("books", f"title {column}") == [("T", "")]


@pytest.mark.parametrize(
    "table",
    [
        "title,author\nA,X\nA,X\nA,Y",
        "title,isbn\nA,0000000019\nA,9780000000026\nB,",
        "title,barcode\nA,2\nA,1\nB,1",
        "accession,title\n,A\n1,B\n,C",
        "id,title,subjects\n1,A,Optics\n2,A,optics.; Light\n3,B,",
        "title,copies\nA,2\nB,",
    ],
)
def test_the_same_books_imported_again_make_no_events(table, imports):
    assert counts(imports("books", table)) == (3, 0, 0)
    again = imports("books", table)
    assert (counts(again), again.generation) == ((0, 0, 3), None)


def test_a_book_is_found_again_by_its_isbn_in_either_form(imports, held):
    imports("books", "title,isbn,call no\nOptics,0000000019,Q1")
    assert counts(imports("books", "title,isbn,call no\nOptics: a primer,9780000000019,Q2")) == (
        0,
        1,
        0,
    )
    assert held("books", "title call_number") == [("Optics: a primer", "Q2")]


def test_another_systems_record_with_the_same_number_is_another_book(imports, held):
    imports("books", "id,title,author\n1,Optics,X")
    imports("books", "id,title,author\n1,Optiks,X")
    imports("books", "id,title,author\n1,Cookery,Y")
    assert held("books", "title") == ["Optiks", "Cookery"]


def test_headings_are_made_once_and_copies_share_a_description(clerk, imports, held):
    clerk.enters("AddSubject subject=101 heading=Optics")
    outcome = imports(
        "books", "title,subjects,call no\nA,optics; Light,Q1\nA,optics; Light,\nB,Light,"
    )
    assert counts(outcome) == (3, 0, 0)
    assert held("books", "subjects call_number copy_number") == [
        ("Optics; Light", "Q1", "1"),
        ("Optics; Light", "", "2"),
        ("Light", "", "1"),
    ]


def test_kbart_gives_journals_with_their_publisher_and_coverage(clerk, imports, held):
    assert counts(imports("journals", KBART)) == (2, 0, 0)
    assert held("journals", "journal issn publisher coverage") == [
        ("AIP", "0000-0019", "Sample Press", "v.1:no.1 (1987-02-01)-"),
        ("SM", "0000-0035", "Sample Press", "v.3:no.1 (1990-01-01)-v.9:no.4 (1996-12-01)"),
    ]
    assert clerk.reads("suppliers", "name") == ["Sample Press"]


def test_a_retitled_journal_is_found_by_its_issn_and_keeps_its_frequency(clerk, imports, held):
    clerk.enters("AddJournal journal=J1 title=Old frequency=weekly issn=0000-0035")
    assert counts(imports("journals", KBART)) == (1, 1, 0)
    assert held("journals", "journal title frequency")[1] == ("J1", "Specimen Metals", "weekly")


def test_kbart_rows_for_one_journal_join_their_coverage(imports, held):
    table = 'publication_title\tnum_first_vol_online\tnum_last_vol_online\n"A" B\t1\t3\n"A" B\t5\t'
    outcome = imports("journals", table)
    assert (outcome.added, outcome.repeated) == (1, 1)
    assert held("journals", "title coverage") == [('"A" B', "v.1-v.3; v.5-")]


def test_a_row_shifted_by_a_leading_tab_is_put_back(imports, held):
    outcome = imports("journals", "publication_title\tprint_identifier\n\tA\t0000-0019")
    assert "extra empty cell" in warnings(outcome)
    assert held("journals", "title issn") == [("A", "0000-0019")]


def test_a_frequency_may_be_a_word_or_a_count(imports, held):
    outcome = imports("journals", "title,frequency\nA,4\nB,Semi-annual\nC,12/year\nD,3")
    assert held("journals", "frequency") == ["quarterly", "semiannual", "monthly", "irregular"]
    assert "'3' has no equivalent" in warnings(outcome)


def test_a_list_from_a_marc_catalogue_loses_its_dangling_punctuation(imports, held):
    imports("books", 'title,author\nKinship /,"Allan, Graham,"\nEither/,"Baier, K."\n')
    assert held("books", "title author") == [("Kinship", "Allan, Graham"), ("Either/", "Baier, K.")]


def test_an_author_is_taken_surname_first_where_the_file_has_both_forms(imports, held):
    imports("books", 'Title,Author,Author l-f\nKnots,Sam Sample,"Sample, Sam"\n')
    assert held("books", "author") == ["Sample, Sam"]


def test_a_row_that_takes_over_another_books_number_gets_a_warning(imports):
    imports("books", "title,author\nKnots,Sample\nTides,Example")
    outcome = imports("books", "accession,title,author\n1,Flames,Fiction\n2,Tidal flow,Example")
    assert [
        (each.line, "replaces book 1 (Knots)" in each.message) for each in outcome.warnings
    ] == [(2, True)]
