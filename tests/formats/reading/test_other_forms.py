"""Older workbooks, lists of references and an agent's list of subscriptions."""

import pytest
from made_files import counts, warnings
from made_workbooks import ods, xls

from stackroom.formats.reading.bibtex import plain

COLUMNS = "accession title received price"
KNOTS = ("0042", "Nœuds", "2024-01-01", "12.50")


def cell(text, attributes=""):
    return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"


def row(*cells, times=1):
    return (
        f'<table:table-row table:number-rows-repeated="{times}">{"".join(cells)}</table:table-row>'
    )


def test_an_xls_cell_is_read_as_it_shows(imports, held):
    imports("books", xls([COLUMNS.split(), [("0000", 42), "Nœuds", ("date", 45292), 12.5]]))
    assert held("books", COLUMNS) == [KNOTS]


def test_an_ods_cell_is_read_as_it_shows_and_empty_repeats_cost_nothing(imports, held):
    gap = '<table:table-cell table:number-columns-repeated="%d"/>'
    book = row(
        gap % 2,
        cell("0042", 'office:value-type="float" office:value="42"'),
        cell("N<text:span>œ</text:span>uds"),
        cell("01/01/24", 'office:value-type="date" office:date-value="2024-01-01"'),
        cell("12,50 $", 'office:value-type="currency" office:value="12.5"'),
        gap % 16000,
    )
    header = row(gap % 2, *map(cell, COLUMNS.split()))
    imports("books", ods(header + book + row(gap % 16384, times=1_048_000)))
    assert held("books", COLUMNS) == [KNOTS]


@pytest.mark.parametrize(
    ("data", "why"),
    [
        (ods(row(cell("title"), times=10**9)), "too large"),
        (ods(row(cell("title", 'table:number-columns-repeated="999999999"'))), "too large"),
        (ods("<unclosed>"), "not a workbook"),
        (xls([["title"]])[:700], "not a workbook"),
    ],
    ids=["rows", "columns", "damaged ods", "damaged xls"],
)
def test_a_workbook_that_cannot_be_read_is_refused(data, why, imports):
    assert why in imports("books", data).refused[0].message


def test_commands_may_come_in_an_xls_workbook(submits, held):
    submits(xls([["type", "person", "name"], ["AddPerson", 7, "Ada"]]))
    assert held("people", "person name") == [("7", "Ada")]


RIS = """\
TY  - BOOK
AU  - Example, Ada
AU  - Sample, Bo
TI  - Neutron optics:
      a primer
PY  - 2019/03/01/
SN  - 9780000000033 0000000019
KW  - Neutrons
Optics
N1  - Signed; worn
ER  -

TY  - JOUR
T1  - Cold atoms
JO  - Annals of Imaginary Physics
VL  - 12
SP  - 3
EP  - 9
SN  - 0000-0019
ER  -
"""


def test_ris_gives_books_and_notes_where_an_article_appeared(imports, held):
    assert counts(imports("books", RIS)) == (2, 0, 0)
    assert held("books", "title author added_authors year subjects")[0] == (
        "Neutron optics: a primer",
        "Example, Ada",
        "Sample, Bo",
        "2019",
        "Neutrons; Optics",
    )
    assert held("books", "isbn other_isbns volume notes") == [
        ("9780000000033", "0000000019", "", '["Signed; worn"]'),
        ("", "", "", "In: Annals of Imaginary Physics, 12, 3-9"),
    ]
    assert counts(imports("books", RIS)) == (0, 0, 2)


BIBTEX = r"""% Made up.
@string{sp = "Sample"}
@Book{one,
  author = {Zo{\"e} van Example and {Bureau of Knots and Tides} and others},
  title = "The {DNA} of \emph{Caf\'es}",
  publisher = sp # " Press", year = 2019
}
@book{two, title = {Never {closed}, year = 2020,
@phdthesis{three, author = {Sample, Bo}, title = {Tides}, school = {Exampleton}}
"""


def test_bibtex_gives_books_and_a_broken_entry_costs_only_itself(imports, held):
    assert [each.line for each in imports("books", BIBTEX, keep_going=True).refused] == [8]
    assert held("books", "title author added_authors publisher year") == [
        (
            "The DNA of Cafés",
            "van Example, Zoë",
            "Bureau of Knots and Tides",
            "Sample Press",
            "2019",
        ),
        ("Tides", "Sample, Bo", "", "Exampleton", ""),
    ]


@pytest.mark.parametrize(
    ("tex", "text"),
    [
        (r"Dvo\v{r}\'ak, Stra\ss e, \c{c}a, na\"{\i}ve, {\o}l", "Dvořák, Straße, ça, naïve, øl"),
        (r"R\&D, 50\%, 1--9, $\alpha$-rays", "R&D, 50%, 1–9, α-rays"),
        (r"\unknown{x}", r"\unknown x"),
    ],
)
def test_tex_becomes_plain_text(tex, text):
    assert plain(tex) == text


def test_zoteros_csv_has_its_authors_and_isbns_apart(imports, held):
    imports(
        "books",
        "Key,Item Type,Author,Title,Publication Title,ISBN,Pages,Num Pages,Manual Tags\n"
        'K1,book,"Example, Ada; Sample, Bo",Knots,,9780000000033 0000000019,,310,Rope; Sea',
    )
    assert held("books", "author added_authors other_isbns pages subjects loan_class") == [
        ("Example, Ada", "Sample, Bo", "0000000019", "310", "Rope; Sea", "")
    ]


def test_library_things_isbns_lose_their_brackets(imports, held):
    table = "Title\tPrimary Author\tPublication\tDate\tISBN\nKnots\tA\tSample (1999)\t1999\t"
    imports("books", table + "[0000000019]\nTides\tB\t\t\t[]")
    assert held("books", "isbn year publisher") == [("0000000019", "1999", "Sample"), ("", "", "")]


def test_an_agents_list_gives_cost_fund_and_cancellations(clerk, imports, held):
    table = (
        "Title Name,Frequency,Start Date,Expiration Date,Total Cost,Currency,Fund,Order Status\n"
        'Annals,10 issues per year,01/01/2024,12/31/2024,"1,250.00",EUR,PHYS,Active\n'
        "Metals,Quarterly,01/01/2023,12/31/2023,lots,USD,,Cancelled"
    )
    assert "the cost is left out" in warnings(imports("journals", table))
    assert held("journals", "frequency status ends staff_notes") == [
        ("monthly", "current", "", "Fund: PHYS"),
        ("quarterly", "discontinued", "2023-12-31", ""),
    ]
    assert counts(imports("journals", table)) == (0, 0, 2)
    assert clerk.reads("journal-payments", "year currency amount") == [(2024, "EUR", "1250.00")]
