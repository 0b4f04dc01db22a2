"""UNIMARC, the finer points of a description, and what an edit does to a record."""

import pytest
from made_files import marc, warnings

LEADER = "=LDR  00000nam a2200000 a 4500\n"
UNIMARC = r"""=LDR  00000nam0 2200000   450
=001  8
=010  \\$a978-0-00-000003-3$bbr.
=100  \\$a20200115d2018    m  y0frey50      ba
=101  0\$afre
=200  1\$a<<Le >>plasma$eune introduction$fCora Fictive$gtrad. Bo Exemple
=210  \\$aExempleville$cPresses Exemple$d2018
=225  2\$aCahiers$v3
=330  \\$aUn résumé.
=606  \\$aPlasmas$xHistoire
=700  \1$aFictive$bCora$f1950-
=702  \1$aExemple$bBo$4730
=801  \0$aFR
=995  \\$f39001$k530.44 FIC
"""


def record(*fields):
    return LEADER + "".join(f"={field}\n" for field in fields)


def exported(library):
    lines = library.export_records("books", "mrk", copies=False).decode().splitlines()
    return [line[1:] for line in lines[1:] if line]


def test_a_unimarc_book_is_read_with_its_copy(imports, held, library):
    assert "UNIMARC" in warnings(imports("books", UNIMARC))
    assert held("books", "title non_filing responsibility author added_authors isbn lccn") == [
        (
            *("Le plasma : une introduction", "3", "Cora Fictive ; trad. Bo Exemple"),
            *("Fictive, Cora, 1950-", "Exemple, Bo", "978-0-00-000003-3", ""),
        )
    ]
    assert held("books", "publisher year series subjects summary language barcode call_number") == [
        (
            *("Presses Exemple", "2018", "Cahiers", "Plasmas--Histoire", "Un résumé.", "fre"),
            *("39001", "530.44 FIC"),
        )
    ]
    assert "886  2\\$2unimarc$a801$b 0$aFR" in exported(library)


def test_a_unimarc_serial_in_iso_5426_is_read(imports, held):
    fields = (
        b"011   $a0000-0019",
        b"100   $a20200115b19871996m  y0frey0103    ba",
        b"110   $aah",
        b"200 1 $a\x88Les \x89\xc2Etudes fran\xd0caises",
    )
    imports("journals", marc(*fields, kind=b"as", coding=b" "))
    assert held("journals", "title issn frequency status") == [
        ("Les Études françaises", "0000-0019", "quarterly", "discontinued")
    ]


@pytest.mark.parametrize(
    ("fields", "column", "value"),
    [
        ([r"090  \\$aA$a1842$a.E9$mX"], "call_number", "A 1842 .E9"),
        (["050  00$aZ7164$b.E9$aHE199"], "call_number", "Z7164 .E9"),
        (["050  00$aIN PROCESS", "082  00$a530"], "call_number", "530"),
        ([r"260  \\$c1365 [1986]"], "year", "1986"),
        (["008  250101s1986", r"260  \\$c1365."], "year", "1986"),
        (["008  250101q19001984", r"260  \\$c[19--?]"], "year", ""),
        ([r"100  1\$aSample, Sam.", r"700  1\$aSample, Sam.$tWorks."], "added_authors", ""),
        ([r"650  \0$aAtoms.", r"650  \7$aAtome.$2gnd"], "subjects", "Atoms"),
        ([r"650  \7$aAtome.$2gnd"], "subjects", "Atome"),
        ([r"500  \\$aOn the$λwave"], "notes", "On the λwave"),
    ],
)
def test_details_of_a_description(fields, column, value, imports, held):
    imports("books", record("245  00$aOptics.", *fields))
    assert held("books", column) == [value]


def test_an_open_date_in_a_subject_keeps_its_hyphen(imports, run):
    imports("books", record(r"090  \\$aQC1", "245  00$aA.", "600  10$aEx,$d1949-$vLetters."))
    assert "1949- -- Letters" in run("report shelf-list --full").stdout


AUTHOR = r"100  1\$6880-01$aExample, Ada,$d1950-$eauthor.$0n1"
TITLE = "245  10$6880-02$aOptics.$nPart 2$h[microform] :$ba primer /$cAda Example."
OTHER = r"880  1\$6100-01$aПример, Ада"


@pytest.mark.parametrize(
    ("fields", "change", "expected"),
    [
        (
            [AUTHOR],
            "author='Example, Ada B., 1950-2020'",
            [r"100  1\$6880-01$aExample, Ada B.,$d1950-2020,$eauthor.$0n1"],
        ),
        (
            [AUTHOR, OTHER],
            "author='Sample, Bo'",
            [r"100  1\$aSample, Bo,$eauthor.", r"880  1\$6100-00$aПример, Ада"],
        ),
        (
            [AUTHOR, OTHER],
            "added_authors='Пример, Ада;Sample, Bo, 1960-'",
            [AUTHOR, r"700  1\$aSample, Bo,$d1960-", OTHER],
        ),
        (
            [AUTHOR, TITLE],
            "title='Light. Part 2 : a guide'",
            [AUTHOR, "245  10$6880-02$aLight.$nPart 2$h[microform] :$ba guide /$cAda Example."],
        ),
        (["245  00$aOptics :$ba primer /$cAda."], "title=Light", ["245  00$aLight /$cAda."]),
        (["245  00$aOptics /$cAda."], "responsibility=", ["245  00$aOptics."]),
        (["245  00$aTides etc."], "responsibility=Ada", ["245  00$aTides etc. /$cAda."]),
        (["245  00$aOptics."], "responsibility=Ada", ["245  00$aOptics /$cAda."]),
        ([r"260  \\$aHere :$bOld,$c2018."], "publisher=New", [r"260  \\$aHere :$bNew,$c2018."]),
        ([r"260  \\$aHere :$bOld,$c2018."], "publisher=", [r"260  \\$aHere,$c2018."]),
        (
            ["008  200115s2018", r"260  \\$aHere,$c2018."],
            "year=2019 publisher=New",
            ["008  200115s2019\\\\\\\\", r"260  \\$aHere :$bNew,$c2019."],
        ),
        (
            [r"490  1\$aTracts ;$v1", r"830  \0$aTracts ;$v1.$0s1"],
            "series=1:2",
            [r"490  1\$aTracts ;$v1", r"830  \0$aTracts ;$v2.$0s1"],
        ),
        ([r"650  \0$aAtoms.", r"650  \7$aAtome.$2gnd"], "subjects=", [r"650  \7$aAtome.$2gnd"]),
    ],
)
def test_an_edit_keeps_links_subfields_and_punctuation(
    fields, change, expected, clerk, imports, library
):
    has_title = any(field.startswith("245") for field in fields)
    imports("books", record(*sorted([*fields, *([] if has_title else ["245  10$aOptics."])])))
    clerk.enters(f"ChangeBook accession=1 {change}")
    assert [x for x in exported(library) if has_title or not x.startswith("245")] == expected


def binary(title):
    """One record whose title has these bytes."""
    field = b"00\x1fa" + title + b"\x1e"
    leader = b"%05dnam  2200037 a 4500" % (38 + len(field))
    return leader + b"245%04d00000\x1e" % len(field) + field + b"\x1d"


@pytest.mark.parametrize(
    ("title", "encoding"),
    [("Thérèse et le café", "cp1252"), ("Война и мир", "cp1251"), ("Dějiny vědy", "cp1250")],
)
def test_binary_marc_in_a_code_page_is_refused_until_it_is_named(title, encoding, imports, held):
    data = binary(title.encode(encoding))
    (refusal,) = imports("books", data, keep_going=True).refused
    assert "encoding" in refusal.message
    imports("books", data, encoding=encoding)
    assert held("books", "title") == [title]


def test_transliteration_in_marc_8_is_not_taken_for_a_code_page(imports, held):
    imports("books", binary(b"Istori\xebi\xeca K\xf4r\xf2s\xf2na"))
    assert held("books", "title") == ["Istorii\ufe20a\ufe21 Kr\u0325ṣṇa"]
