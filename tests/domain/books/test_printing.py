"""What goes on cards, labels and the bulletin, and when a book needs new ones."""

import json

import pytest

from stackroom.domain.books.call_numbers import spine_lines


@pytest.mark.parametrize(
    "lines",
    [
        "551.46|S26",
        "530|A12",
        "FIC|S26",
        "FIC|S26|2020",
        "REF|530|A12",
        "J|FIC|S26",
        "REF|Q|123|.A5",
        "REF|QC|21",
        "Q|123",
        "J|DVD|QC|21.3|.B4",
    ],
)
def test_a_cutter_number_stays_whole_and_an_lc_class_is_split(lines):
    typed = lines.replace("Q|", "Q").replace("QC|", "QC").replace("|", " ")
    assert spine_lines(typed) == lines.split("|")


@pytest.mark.parametrize("report", ["catalogue-cards", "spine-labels"])
def test_a_book_comes_up_again_when_its_shelf_mark_changes(clerk, library, report):
    clerk.enters("AddBook title=Optics call_number='QC1 .A1'")
    changes = {"price=5": 0, "call_number='QC2 .A1'": 1, "call_number='QC1 .A1'": 1}
    for change, expected in (changes | {"reference=yes": 1}).items():
        library.report(report, issue=True)
        clerk.enters(f"ChangeBook accession=1 {change}")
        assert len(set(clerk.reads(report, "accession"))) == expected, change


def test_a_further_copy_of_a_reference_book_is_not_made_lendable_in_silence(clerk):
    clerk.enters("AddBook accession=1 title=Handbook reference=yes")
    (warning,) = clerk.enters("AddBook copy_of=1 volume=2").warnings
    assert "for reference only, but book 2 can be lent" in warning.message
    assert clerk.enters("AddBook copy_of=1 volume=3 reference=yes").warnings == []


def test_no_line_of_a_card_begins_with_punctuation(library, run):
    for length in range(20, 50):
        library.do("AddBook", title="x" * length, place="Town", publisher="Press", call_number="A1")
    lines = run("report catalogue-cards --kinds main-entry").stdout.splitlines()
    assert sum("Press" in line for line in lines) == 30
    assert [line for line in lines if line[10:].strip().startswith(":")] == []


def test_a_card_has_the_illustrations_and_size_of_the_marc_record(clerk, library):
    parts = [{"a": "312 p. :"}, {"b": "ill. ;"}, {"c": "24 cm."}]
    marc = {"leader": "", "fields": [{"300": {"ind1": " ", "ind2": " ", "subfields": parts}}]}
    library.do("AddBook", title="Optics", pages="312", call_number="A1", marc=json.dumps(marc))
    assert clerk.reads("catalogue-cards", "paragraphs")[0][1] == "312 p. : ill. ; 24 cm."


def test_the_bulletin_gathers_subdivisions_or_whole_classes(clerk):
    clerk.enters("""
        AddSubject subject=1 heading=Atoms--Cooling
        AddSubject subject=2 heading=Atoms--History
        AddBook title=Cold subjects=1 call_number=QC1
        AddBook title=Old subjects=2 call_number="539.7 A1"
        AddBook title=Bridges call_number=TG1
    """)
    month = {"as_of": "2024-01-31"}
    assert clerk.reads("accessions-bulletin", "heading", **month) == ["Atoms", "Atoms", None]
    by_class = clerk.reads("accessions-bulletin", "heading", by="class", **month)
    assert by_class == ["Science", "Science", "Technology"]


def test_the_printed_shelf_list_has_subjects_only_in_full(clerk, run):
    clerk.enters("AddSubject heading=Atoms\nAddBook title=Cold subjects=1 call_number=QC1")
    assert "Atoms" not in run("report shelf-list").stdout
    assert "Atoms" in run("report shelf-list --full").stdout
