"""Titles with no copy, and the longer parts of a description."""

import json

import pytest
from transcripts import play

from stackroom import UsageError


def stored(**fields):
    made = [
        {tag[1:]: {"ind1": " ", "ind2": " ", "subfields": subfields}}
        for tag, subfields in fields.items()
    ]
    return json.dumps({"leader": "00000nam", "fields": [{"008": f"{'':35}fre  "}, *made]})


RECORD = stored(
    f245=[{"a": "Optics"}],
    f505=[{"t": "Lenses /"}, {"r": "A. Example --"}, {"t": "Prisms."}],
    f520=[{"a": "On light."}],
    f590=[{"a": "Signed."}],
    f653=[{"a": "rays"}, {"a": "beams"}],
    f655=[{"a": "Handbooks."}, {"2": "lcgft"}],
    f856=[{"u": "https://example.org/a b"}, {"z": "Read online"}],
)
ANNOTATIONS = {
    "contents": "Lenses / A. Example -- Prisms.",
    "summary": "On light.",
    "local_notes": ["Signed."],
    "genres": ["Handbooks"],
    "keywords": ["rays", "beams"],
    "links": ["https://example.org/a%20b Read online"],
    "language": "fre",
}


def annotations(library, accession, **cut):
    record = library.show("book", accession, **cut).record
    return {name: record[name] for name in ANNOTATIONS}


@pytest.fixture
def annotated(clerk):
    clerk.library.submit(
        [{"type": "AddBook", "title": "Optics", "marc": RECORD}], date="2024-01-01"
    )
    clerk.enters("AddBook copy_of=1")
    return clerk


def test_annotations_are_read_from_the_stored_record_until_they_are_edited(annotated, library):
    annotated.enters("2024-02-01 ChangeBook accession=2 summary=Mine keywords=")
    assert annotations(library, "1") == ANNOTATIONS | {"summary": "Mine", "keywords": []}
    assert annotations(library, "1", as_of="2024-01-31") == ANNOTATIONS
    assert annotated.is_refused("AddBook copy_of=1 summary=Other").field == "summary"


def test_a_copy_that_becomes_a_title_of_its_own_keeps_its_annotations(annotated, library):
    annotated.enters("MoveCopy accession=2\nChangeBook accession=1 summary=")
    assert annotations(library, "2") == ANNOTATIONS


def test_edited_annotations_are_exported_and_come_back(annotated, library):
    annotated.enters(
        "ChangeBook accession=1 links='https://example.org/c Text' language=ger genres="
    )
    text = library.export_records("books", "mrk").decode()
    assert "=856  4\\$uhttps://example.org/c$yText\n" in text
    assert "\\ger" in text
    assert "=655" not in text
    for data in (text.encode(), library.export_records("books")):
        assert library.import_files("books", ("in", data)).unchanged == 2


def test_a_title_with_no_copy_is_listed_but_neither_lent_nor_counted(clerk):
    play(
        clerk,
        """
        AddPerson person=1 name='Example, Ada'
        AddBook title=Online status=no-copy barcode=B1 -> refused invalid barcode
        AddBook title=Online status=no-copy call_number=QC1 links=example.org -> warns https://
        ChargeBook accession=1 person=1 override=yes -> refused not-for-loan
        PlaceHold accession=1 person=1 -> refused not-for-loan
        MarkSeen accession=1 -> refused not-for-loan
    """,
    )
    assert clerk.reads("books-by-title", "title status") == [("Online", "no-copy")]
    for report in ("shelf-list", "books-by-accession", "spine-labels", "barcode-labels"):
        assert clerk.library.report(report).rows == []
    with pytest.raises(UsageError, match="not for a copy"):
        clerk.library.report("barcode-labels", accessions="1")


def test_the_first_copy_of_such_a_title_is_copy_one_and_can_be_lent(clerk):
    play(
        clerk,
        """
        AddPerson person=1 name='Example, Ada'
        AddBook title=Online status=no-copy call_number=QC1
        AddBook copy_of=1
        ChargeBook accession=2 person=1
        ChangeBook accession=2 status=no-copy -> refused on-loan
    """,
    )
    assert clerk.reads("books-by-title", "accession copy_number call_number") == [("2", 1, "QC1")]


def test_the_next_copy_number_follows_the_highest_that_is_still_held(clerk):
    clerk.enters("""
        AddBook accession=1 title=Optics
        AddBook accession=2 copy_of=1 copy_number=300
        AddBook accession=3 copy_of=1
        AddBook accession=4 copy_of=1 volume=2
        DeleteBook accession=3
        ChangeBook accession=2 copy_number=7
        AddBook accession=5 copy_of=1
    """)
    assert clerk.reads("books-by-accession", "copy_number") == [1, 7, 1, 8]


def test_a_private_local_note_is_not_shown_or_searched_but_is_still_exported(library):
    record = json.loads(RECORD)
    record["fields"].append({"590": {"ind1": "0", "ind2": " ", "subfields": [{"a": "Overpriced"}]}})
    library.do("AddBook", title="Optics", marc=json.dumps(record))
    assert annotations(library, "1")["local_notes"] == ["Signed."]
    assert not library.search("overpriced").rows

    library.do("ChangeBook", accession="1", local_notes=["Inscribed."])
    exported = library.export_records("books", "mrk").decode()
    assert "Overpriced" in exported and "Inscribed." in exported and "Signed." not in exported
