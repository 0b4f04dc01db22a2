import csv
import io
from datetime import datetime

import openpyxl
import pytest
from formats.writing.samples import listing_of

from stackroom.formats.writing import as_xlsx
from stackroom.formats.writing.renderers import render
from stackroom.formats.writing.setup import Setup


def read_csv(listing):
    return list(csv.reader(io.StringIO(render(listing, "csv").decode("utf-8-sig"), newline="")))


def read_xlsx(listing, setup=None):
    return openpyxl.load_workbook(io.BytesIO(render(listing, "xlsx", setup)))


def test_csv_is_marked_as_utf_8():
    assert render(listing_of("title", ("Café",)), "csv") == b"\xef\xbb\xbftitle\r\nCaf\xc3\xa9\r\n"


@pytest.mark.parametrize("text", ["=SUM(A1)", "+1", "-x", "@a", "\t=1", "\r=1", "'=1"])
def test_csv_guards_formulas_but_not_negative_money(text):
    assert read_csv(listing_of("a b:money", (text, "-1.00")))[1] == [f"'{text}", "-1.00"]


def test_csv_leaves_other_text_alone():
    row = ["'Tis", 'a, "b"\nc', "0042"]
    assert read_csv(listing_of("a b c", row))[1] == row


def test_an_issued_csv_carries_its_reference_in_a_column():
    listing = listing_of("a", ("x",), reference="R5-AAAA-BBBB")
    assert read_csv(listing) == [["a", "report_reference"], ["x", "R5-AAAA-BBBB"]]


def test_xlsx_has_real_dates_and_numbers_under_a_frozen_heading():
    row = "0042", "2024-03-01", "-12.500", 3, True, None
    sheet = read_xlsx(listing_of("a:code b:date c:money d:integer e:boolean f:date", row)).active
    assert [cell.value for cell in sheet[2]] == ["0042", datetime(2024, 3, 1), -12.5, 3, True, None]
    assert sheet["C2"].number_format == "#,##0.000"
    assert sheet.freeze_panes == "A2"


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("text", "=SUM(A1)"),
        ("text", "{=SUM(A1)}"),
        ("text", "https://example.org"),
        ("text", "<r><t>a & b</r>"),
        ("date", "1899-12-31"),
        ("money", "12345678901234567.89"),
    ],
)
def test_what_excel_would_run_or_spoil_stays_text(kind, text):
    cell = read_xlsx(listing_of(f"a:{kind}", (text,))).active["A2"]
    assert (cell.value, cell.data_type, cell.hyperlink) == (text, "s", None)


def test_xlsx_says_what_it_is_on_a_sheet_of_its_own():
    listing = listing_of("paid:money", ("2.50",), totals={"paid": "2.50"}, reference="R5-AAAA-BBBB")
    assert list(read_xlsx(listing)["About"].values) == [
        ("Sample", None),
        ("Issued as R5-AAAA-BBBB", None),
        (None, None),
        ("Total paid", 2.5),
    ]


def test_rows_beyond_a_sheet_go_on_to_the_next(monkeypatch):
    monkeypatch.setattr(as_xlsx, "ROWS_A_SHEET", 2)
    book = read_xlsx(listing_of("a", "x", "y", "z"))
    assert list(book["Rows 2"].values) == [("a",), ("z",)]


def test_text_too_long_for_excel_gives_a_warning():
    warnings = []
    read_xlsx(listing_of("a", ("x" * 40_000,)), Setup(warn=warnings.append))
    assert "cut short in 1 of the cells" in warnings[0]
