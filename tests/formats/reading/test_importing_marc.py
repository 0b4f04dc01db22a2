import pytest
from made_files import EXAMPLES, counts, marc, warnings

SAMPLE = (EXAMPLES / "files/catalogue.mrk").read_text()
ITEMS = {"barcode": "952$p", "call_number": "952o", "loan_class": "952y"}
A, B, C = (marc(b"001 %d" % n, b"245 00$aBook %d." % n, b"500   $aNote.") for n in (1, 2, 3))
XML = """<collection xmlns="http://www.loc.gov/MARC21/slim"><record>
<leader>00000nam a2200000 a 4500</leader><controlfield tag="001">1</controlfield>
<datafield tag="245" ind1="0" ind2="0"><subfield code="a">Book 1.</subfield></datafield>
<datafield tag="500" ind1=" " ind2=" "><subfield code="a">Note.</subfield></datafield>
</record></collection>"""


def test_a_record_gives_a_description_without_its_punctuation(imports, held):
    imports("books", SAMPLE)
    columns = (
        "title non_filing author place publisher year isbn subjects series_numbering call_number"
    )
    assert held("books", columns)[0] == (
        *("The imaginary plasma : an introduction", "4", "Fiction, Cora", "Exampleton"),
        *("Sample Press", "2018", "9780000000033", "Plasma (Ionized gases)--Textbooks"),
        *("no. 23", "QC718 .F53 2018"),
    )


@pytest.mark.parametrize(
    ("coding", "data", "title", "warning"),
    [
        (b" ", b"Caf\xe2e", "Café", ""),
        (b" ", b"Caf\xc3\xa9", "Café", "marked MARC-8 but hold UTF-8"),
        (b"a", b"Caf\xe2e", "Café", "marked UTF-8 but hold MARC-8"),
        (b"a", b"Caf\xc3\x83\xc2\xa9", "Café", "encoded twice"),
        (b" ", b"\xc7 \xc8", "ß €", ""),
        (b" ", b"H\x1bb2\x1bsO", "H₂O", ""),
        (b" ", b"\x1b(NMIR\x1b(B 1", "мир 1", ""),
        (b" ", b"\x1b$1!0!\x1b(B 1", "一 1", ""),
        (b" ", b"&#x0142;a", "ła", ""),
        (b" ", b"Caf\xe9", "Caf\ufffd", "encoding"),
    ],
)
def test_text_is_read_as_what_it_is(coding, data, title, warning, imports, held):
    outcome = imports("books", marc(b"245 00$a" + data, coding=coding))
    assert held("books", "title") == [title]
    assert warning in warnings(outcome) if warning else outcome.warnings == []


def test_marcedit_mnemonics_become_their_characters(imports, held):
    imports("books", "=LDR  00000nam\n=245  00$aCaf{acute}e, th{eacute} {dollar}5 {odd}")
    assert held("books", "title") == ["Café, thé $5 {odd}"]


@pytest.mark.parametrize(
    "middle",
    [
        b"00099" + B[5:],
        b"\r\n" + B + b"\r\n",
        B[:-1],
        B.replace(b"Book", b"B\xc3\xb6\xc3\xb6k"),
        B.replace(b"Note", b"N\x1ete"),
    ],
)
def test_a_record_with_wrong_lengths_is_read_by_its_terminators(middle, imports):
    assert counts(imports("books", A + middle + C)) == (3, 0, 0)


@pytest.mark.parametrize("data", [A + B[:30] + b"x" + B[31:] + C, A + B[:-6]])
def test_a_damaged_record_is_refused_by_its_number(data, imports, held):
    (refusal,) = imports("books", data, keep_going=True).refused
    assert (refusal.line, held("books", "title")[0]) == (2, "Book 1")


def test_the_same_record_in_another_form_is_unchanged(imports):
    imports("books", A)
    assert counts(imports("books", XML.encode("utf-16"))) == (0, 0, 1)


def test_a_record_twice_in_a_file_is_taken_once(imports):
    outcome = imports("books", A + B + A)
    assert (outcome.added, outcome.repeated, outcome.warnings[0].line) == (2, 1, 3)


def test_copies_come_from_the_item_fields_that_are_named(imports, held):
    assert "system='koha'" in warnings(imports("books", SAMPLE))
    assert counts(imports("books", SAMPLE, map=ITEMS)) == (1, 2, 0)
    assert counts(imports("books", SAMPLE, map=ITEMS)) == (0, 0, 3)
    assert held("books", "barcode loan_class copy_number") == [
        ("39000000001", "BOOK", "1"),
        ("39000000003", "BOOK", "1"),
        ("39000000002", "SHORT", "2"),
    ]


def test_edits_made_here_last_until_the_record_itself_changes(clerk, imports, held):
    imports("books", A)
    clerk.enters("ChangeBook accession=1 title=Mine barcode=B1")
    assert counts(imports("books", A)) == (0, 0, 1)
    assert counts(imports("books", marc(b"001 1", b"245 00$aTheirs"))) == (0, 1, 0)
    assert held("books", "title notes barcode") == [("Theirs", "", "B1")]


def test_serials_with_one_title_stay_apart_by_their_control_numbers(imports, held):
    data = b"".join(
        marc(b"001 %d" % n, b"245 00$aReport.", b"310   $aAnnual,$b1986-", kind=b"as")
        for n in (1, 2)
    )
    assert counts(imports("journals", data)) == (2, 0, 0)
    assert counts(imports("journals", data)) == (0, 0, 2)
    assert held("journals", "title frequency") == [("Report", "annual")] * 2


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('<!DOCTYPE c [<!ENTITY a "aaaa">]><collection>&a;</collection>', "entities"),
        ("<a>" * 100, "nested"),
        (XML[:-20], "cannot be read"),
        ("<html><p>Hello</p></html>", "no MARC records"),
    ],
)
def test_xml_that_is_not_sound_marc_is_refused(text, words, imports):
    (refusal,) = imports("books", text).refused
    assert words in refusal.message
