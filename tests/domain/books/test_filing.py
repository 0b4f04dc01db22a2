from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stackroom.domain.books.call_numbers import shelf_key, spine_lines
from stackroom.domain.books.isbn import is_isbn, isbn_key
from stackroom.domain.core.filing import name_key, title_key

SHELVES = [
    ["K 22 .U748 v.18", "K 215 .E53 W37 1997"],
    ["QA76.73 .P98 v.2", "QA76.73 .P98 v.10", "QA76.73 .P98 A1"],
    ["9.1", "80.1", "700.1"],
    ["J DVD 700.1 ABC", "J DVD 850 DEF"],
    ["Q300 .A1", "QA9 .A1", "QA76 .A1", "QA76.15 .A1", "QA76.9 .A1", "QB1 .A1"],
    ["QC21 .B35", "QC21 .B351", "QC21 .B4", "QC21 .B4 1999", "QC21 .B4 1999b", "QC21 .B4 2001"],
    ["QC21 .B4", "QC21 .B4a", "QC21 .B4 oversize", "QC21 .B4 A2"],
    ["E581.5 2nd .F7", "E581.5 10th .A1", "E581.5 .A1"],
    ["QC100 .U5 no.9", "QC100 .U5 no. 10", "QC100 .U5 No 11", "QC100 .U5 no.11 pt.2"],
    ["530 B1", "530.1 Z9", "530.12 A1", "530.2 A1", "QC1 .A1"],
    ["823.914 ADA", "823.914 Rowling", "823.914 SMI"],
    ["Microfilm 9", "Microfilm 10", "Pamphlet box", "Thesis 1999-2", "Thesis 1999-10"],
]


@pytest.mark.parametrize("shelf", SHELVES, ids=lambda shelf: shelf[0])
def test_call_numbers_file_in_shelf_order(shelf):
    assert all(shelf_key(first) < shelf_key(second) for first, second in pairwise(shelf))


@pytest.mark.parametrize(
    "spellings",
    [
        ["QA76.73.P98 L88 v.2", "qa 76.73 .p98 .l88 vol. 2", "QA76.73 P98L88 V 2"],
        ["530.12 F43", "530.1/2 F43", "530'.12 f43", "５３０.１２ F43"],
    ],
)
def test_a_call_number_files_alike_however_it_is_typed(spellings):
    assert len(set(map(shelf_key, spellings))) == 1


@settings(deadline=None, derandomize=True)
@given(st.text() | st.text("QAv.09 /'"))
def test_any_text_files_and_loses_nothing_on_a_spine(text):
    assert shelf_key(text) == shelf_key(f" {text} ")
    assert "".join("".join(spine_lines(text)).split()) == "".join(text.split())


@pytest.mark.parametrize(
    ("call_number", "lines"),
    [
        ("QA76.73.P98L88 2013 v. 2", ["QA", "76.73", ".P98", "L88", "2013", "v. 2"]),
        ("TX415 F29", ["TX", "415", "F29"]),
        ("621.3815284 HOR", ["621", ".3815284", "HOR"]),
    ],
)
def test_a_spine_has_a_part_to_a_line(call_number, lines):
    assert spine_lines(call_number) == lines


def test_names_file_without_regard_to_case_accents_or_special_letters():
    names = ["adams", "Æsop", "Affleck", "Ångström", "Baker", "Đurić", "Łoś", "Lutz"]
    names += ["O'Brien", "Ørsted", "Oslo", "Þór", "Tull"]
    assert all(name_key(first) < name_key(second) for first, second in pairwise(names))


def test_names_file_word_by_word():
    names = ["Smith, Al", "Smith-Jones, A", "Smith, Zoe", "Smithers, A"]
    assert all(name_key(first) < name_key(second) for first, second in pairwise(names))


@pytest.mark.parametrize(
    ("title", "non_filing", "files_as"),
    [
        ("The Atom", None, "atom"),
        ('"An atom"', None, "atom"),
        ("Theory", None, "theory"),
        ("A.B.C. of physics", None, "a b c of physics"),
        ("The", None, "the"),
        ("Die Welt", 4, "welt"),
        ("L'été", 2, "ete"),
        ("Hē Hellas", 4, "hellas"),
        ("الحرب", 2, "حرب"),
        ("A to Z", 0, "a to z"),
        ("Physics", 4, "physics"),  # A count that ends within a word is a slip.
        ("It", 9, "it"),
    ],
)
def test_a_title_files_after_its_article(title, non_filing, files_as):
    assert title_key(title, non_filing) == files_as


def test_both_lengths_of_an_isbn_are_one():
    assert isbn_key("0-306-40615-2 (pbk.)") == isbn_key("ISBN 978 0 306 40615 7")
    assert isbn_key("0306406152") != isbn_key("9790306406156")
    assert all(map(is_isbn, ["0306406152", "9780306406157", "080442957x"]))
    assert not any(map(is_isbn, ["0306406153", "9780306406158", "12345", "none"]))


def test_an_author_files_after_a_leading_article_but_a_surname_is_not_one(clerk):
    clerk.enters("""
        AddBook accession=1 title=Optics author='Sample, S'
        AddBook accession=2 title=Optics author='The Example Society'
        AddBook accession=3 title=Optics author='An, Wei'
    """)
    assert clerk.reads("book-01", "accession") == ["3", "2", "1"]
