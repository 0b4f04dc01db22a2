import io
import json
import zipfile
from datetime import date, datetime

import openpyxl
import pytest
from made_files import warnings, workbook

from stackroom import UsageError
from stackroom.formats.reading import limits

PEOPLE = "type,person,name\nAddPerson,0042,Zoë Café\nAddPerson,7,Bo\n"
OBJECTS = [
    {"type": "AddPerson", "person": "0042", "name": "Zoë Café"},
    {"type": "AddPerson", "person": "7", "name": "Bo"},
]
LINES = "".join(json.dumps(each, ensure_ascii=False) + "\n" for each in OBJECTS)
FORMS = {
    "json lines": LINES,
    "json lines, utf-16": LINES.encode("utf-16"),
    "json lines, cr": LINES.replace("\n", "\r"),
    "json lines, joined files": "\ufeff" + LINES.replace("\n", "\n\ufeff"),
    "array": json.dumps(OBJECTS),
    "array, indented": json.dumps(OBJECTS, indent=2),
    "objects, indented": "\n".join(json.dumps(each, indent=2) for each in OBJECTS),
    "csv": PEOPLE,
    "byte-order mark": PEOPLE.encode("utf-8-sig"),
    "utf-16 with no mark": PEOPLE.encode("utf-16-be"),
    "windows-1252": PEOPLE.encode("cp1252"),
    "crlf": PEOPLE.replace("\n", "\r\n"),
    "semicolons": PEOPLE.replace(",", ";"),
    "declared separator": "sep=;\n" + PEOPLE.replace(",", ";"),
    "tabs": PEOPLE.replace(",", "\t"),
    "title and empty rows": "New staff, March\n\n" + PEOPLE.replace("\nAdd", "\n,,\nAdd"),
    "loose names": " Type , PERSON ,Name,\nadd person, 0042 ,Zoë Café,\nADD_PERSON,7,Bo,\n",
    "xlsx": workbook(
        {"B3": "0000"},
        Sheet=[
            ["Staff"],
            ["type", "person", "name"],
            ["AddPerson", 42, "Zoë Café"],
            ["AddPerson", 7, "Bo"],
        ],
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_a_file_gives_the_same_people(form, submits, held):
    assert submits(FORMS[form]).refused == []
    assert held("people", "person name") == [("7", "Bo"), ("0042", "Zoë Café")]


def test_a_table_repeats_the_same_commands_in_json(submits):
    first = submits(LINES)
    assert submits(PEOPLE).duplicate_of == first.generation


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Иванова Мария", "cp1251"),
        ("Michał Wałęsa", "cp1250"),
        ("René Hélène", "mac-roman"),
        ("山田太郎", "cp932"),
    ],
)
def test_another_code_page_must_be_named(name, encoding, submits, held):
    data = f"type,person,name\nAddPerson,1,{name}\n".encode(encoding)
    (refusal,) = submits(data).refused
    assert "encoding=" in refusal.message
    submits(data, encoding=encoding)
    assert held("people", "name") == [name]


def test_a_file_in_two_encodings_is_refused_at_the_odd_line(submits):
    (refusal,) = submits(PEOPLE.encode() + "AddPerson,8,Léa\n".encode("cp1252")).refused
    assert (refusal.line, "partly UTF-8" in refusal.message) == (4, True)


def books(column, *cells):
    rows = (f"AddBook;T{n};{cell}" for n, cell in enumerate(cells))
    return "\n".join([f"type;title;{column}", *rows])


@pytest.mark.parametrize(
    "spelling",
    [
        "2023/4/3",
        "20230403",
        "3 April 2023",
        "Apr 3rd, 2023",
        "03-Apr-23",
        "3 avril 2023",
        "2023-04-03 00:00:00",
        "Monday, April 3, 2023",
    ],
)
def test_a_date_may_be_spelt_in_any_way_that_has_one_meaning(spelling, submits, held):
    submits(books("received", spelling))
    assert held("books", "received") == ["2023-04-03"]


def test_an_ambiguous_date_asks_once_for_the_order(submits, held):
    (refusal,) = submits(books("received", "03/04/2023", "05/06/2023")).refused
    assert "date_order=" in refusal.message
    submits(books("received", "03/04/2023"), date_order="mdy")
    assert held("books", "received") == ["2023-03-04"]


@pytest.mark.parametrize(
    ("other", "day"), [("25/04/2023", "2023-04-03"), ("4/25/23", "2023-03-04")]
)
def test_another_date_in_the_file_settles_the_order(other, day, submits, held):
    submits(books("received", "03/04/2023", other))
    assert held("books", "received") == [day, "2023-04-25"]


def test_dates_in_both_orders_are_refused(submits):
    (refusal,) = submits(books("received", "25/04/2023", "04/25/2023")).refused
    assert "different orders" in refusal.message


@pytest.mark.parametrize(
    "spelling", ["1234,5", "1.234,50", "$1,234.50", "1 234,50 USD", "1'234.50"]
)
def test_an_amount_may_have_any_marks_and_a_sign(spelling, submits, held):
    assert submits(books("price", spelling)).warnings == []
    assert held("books", "price") == ["1234.50"]


def test_an_ambiguous_amount_is_settled_by_the_file_or_the_user(submits, held):
    (refusal,) = submits(books("price", "1.250")).refused
    assert "decimal_mark=" in refusal.message
    submits(books("price", "1.250", "3,5"))
    submits(books("price", "1.250"), decimal_mark="point")
    assert held("books", "price") == ["1250.00", "3.50", "1.25"]


def test_a_foreign_sign_is_warned_of_once(submits):
    (warning,) = submits(books("price", "5 €", "6 €")).warnings
    assert "converts nothing" in warning.message


def test_a_workbook_is_read_as_it_shows(submits, held):
    rows = [
        ["title", "received", "discount", "price"],
        ["T", datetime(2023, 4, 3, 9), 0.15, 0.1 + 0.2],
    ]
    submits(workbook({"C2": "0%"}, Sheet=rows), type="add-book")
    assert held("books", "received discount price") == [("2023-04-03", "15", "0.30")]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (workbook(A=[["type", "name"], ["AddPerson", "#REF!"]]), "spreadsheet error"),
        (workbook(A=[["type", "name"], ["AddPerson", "=B9"]]), "formula with no result"),
        (workbook(A=[["type"], ["x"]], B=[["type"], ["y"]]), "option sheet"),
        ("type,person,name\nAddPerson,3.9E+13,Bo", "rounded"),
        ("type,person,name\nAddPerson,1,Sample, Bo", "beyond the last column"),
        ("type,person,nmae\nAddPerson,1,A\nAddPerson,2,B", "did you mean name"),
        ("type,name,Name\nAddPerson,A,B", "two columns"),
        ('type,person,name\nAddPerson,1,"A\nAddPerson,2,B', "not closed"),
        ("person,name\n1,A\n2,B", "option type"),
        ('[{"type": "AddPerson"},', "does not close"),
        ('{"a":' + "[" * 5000, "nested"),
        ("[" * 5000, "nested"),
        ('{"name": "' + "x" * limits.LINE_BYTES + '"}', "over 4 MB"),
        (b"\xd0\xcf\x11\xe0", "save it as .xlsx"),
    ],
    ids=range(14),
)
def test_what_cannot_be_trusted_is_refused_once_with_its_cause(content, words, submits):
    (refusal,) = submits(content).refused
    assert words in refusal.message


def test_a_workbook_that_unpacks_past_the_limit_is_refused(submits, monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 1024**2)
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(2 * 1024**2))
    assert "unpacks to over 1 MB" in submits(data.getvalue()).refused[0].message


def test_a_file_past_the_limit_is_not_read(submits, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    with pytest.raises(UsageError, match="split it"):
        submits(PEOPLE)


def test_an_empty_cell_keeps_and_an_asterisk_clears(clerk, submits, held):
    clerk.enters("AddPerson person=1 name=A location=X email=a@example.org")
    submits("type,person,name,location,email\nChangePerson,1,,,*")
    assert held("people", "name location email") == [("A", "X", "")]


def test_an_empty_file_is_warned_of(submits):
    assert "no commands" in warnings(submits("\n"))


def test_a_template_filled_in_is_submitted_with_no_options(run, tmp_path, held):
    path = tmp_path / "new.xlsx"
    run(f"template add-person -o {path}")
    book = openpyxl.load_workbook(path)
    assert [cell.value for cell in book.active[1]][:3] == ["type", "person", "name"]
    book.active["B2"], book.active["C2"] = "007", "A"
    book.active["B3"], book.active["C3"], book.active["D3"] = "8", "B", date(2024, 1, 2)
    book.save(path)
    run(f"submit {path}")
    assert held("people", "person name") == [("007", "A"), ("8", "B")]
