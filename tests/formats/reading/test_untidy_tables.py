"""Tables with no header, with totals, with a bad row, or in an encoding that they do not name."""

import pytest
from made_files import counts, warnings


@pytest.mark.parametrize(
    ("table", "titles"),
    [
        ("Knots,1999\nTides,2001", ["Knots", "Tides"]),
        ("Knots,1999,x,y\nTides,2001,Reference,1\nFlames,2002,x,y", ["Knots", "Tides", "Flames"]),
        ("Title,Year\nKnots,1999", ["Knots"]),
        ("Wording,When\nKnots,1999", ["Knots"]),
    ],
)
def test_with_numbered_columns_only_a_row_of_names_is_a_header(table, titles, imports, held):
    imports("books", table, map={"title": "1", "year": "2"})
    assert held("books", "title") == titles


def test_the_user_may_say_whether_there_is_a_header(run, held):
    run("import books - --map title=1 --header", 0, "Wording\nKnots")
    run("import books - --map title=1 --no-header", 0, "Title\nTides")
    assert held("books", "title") == ["Knots", "Title", "Tides"]


def test_a_cell_of_bracketed_barcodes_is_a_copy_each(imports, held):
    table = "title,author,barcode,subjects\nKnots,<Ada Example><Bo Sample>,<B1><B2>,<Rope><Sea>"
    assert counts(imports("books", table)) == (2, 0, 0)
    assert held("books", "barcode author added_authors subjects") == [
        (code, "Ada Example", "Bo Sample", "Rope; Sea") for code in ("B1", "B2")
    ]
    assert counts(imports("books", table)) == (0, 0, 2)


@pytest.mark.parametrize("row", ["Total,,,50.00", "GRAND TOTAL:,,,$50.00", ",Subtotal,,50"])
def test_a_row_of_totals_is_left_out_with_a_warning(row, imports, held):
    table = f"title,author,year,price\nTotal,,1999,20\nSum,Sample,,30\n{row}"
    assert "line 4 was left out" in warnings(imports("books", table))
    assert held("books", "title") == ["Total", "Sum"]


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        ("Dějiny vědy", "cp1250"),
        ("Erdős és a gráfok", "cp1250"),
        ("Petrović i more", "cp1250"),
        ("Istoria matematicii în ţară", "cp1250"),
        ("Kuşlar ve ağaçlar", "cp1254"),
        ("Žvaigždės", "cp1257"),
        ("Cesta domů", "cp1250"),
        ("Hudba v Brně", "cp1250"),
        ("Dům a zahrada", "cp1250"),
        ("Plzeň", "cp1250"),
        ("Kuća na moru", "cp1250"),
        ("Ključ", "cp1250"),
        ("Język polski", "cp1250"),
        ("Chimie şi fizică", "cp1250"),
        ("Oraş", "cp1250"),
        ("Eglė", "cp1257"),
        ("Fizikos įvadas", "cp1257"),
        ("Apie istoriją", "cp1257"),
        ("Rīga", "cp1257"),
        ("Jānis un grāmata", "cp1257"),
        ("Vēsture", "cp1257"),
        ("물리", "cp949"),
        ("光", "gb18030"),
        ("物理學", "big5"),
    ],
)
def test_an_uncertain_encoding_is_refused_until_it_is_named(title, encoding, imports, held):
    data = f"title\n{title}".encode(encoding)
    (refusal,) = imports("books", data, keep_going=True).refused
    assert "encoding" in refusal.message
    imports("books", data, encoding=encoding)
    assert held("books", "title") == [title]


@pytest.mark.parametrize(
    "title",
    [
        "Thérèse à l’école, où le garçon goûte",
        "Größe und Maß",
        "Lições de computação",
        "¿Qué es el año?",
        "Perché è così la città",
        "Søren på øen med æbler",
        *["Brontë", "Zoë", "Anaïs", "Château", "Maître", "Août", "Fête", "Cœur", "Molière"],
        *["Muñoz", "Álgebra", "São Paulo", "Ciência", "Niccolò", "Più", "València", "Nº 5"],
        *["Tromsø", "Encyclopædia", "België", "Hämäläinen", "Volume in m³"],
        "Müller, Größe, Bücher und Tiranë",
    ],
)
def test_western_text_is_still_read_without_help(title, imports, held):
    imports("books", f'title\n"{title}"'.encode("cp1252"))
    assert held("books", "title") == [title]


MIXED = "title,author\nThéorie,Zoë\n".encode() + "Café,Sample\nTides,Sample".encode("cp1252")


def test_a_line_in_another_encoding_costs_that_row_alone(imports, held):
    assert [each.line for each in imports("books", MIXED, keep_going=True).refused] == [3]
    assert held("books", "title") == ["Théorie", "Tides"]


def test_naming_a_code_page_does_not_garble_the_lines_in_utf8(imports, held):
    imports("books", MIXED, encoding="cp1252")
    assert held("books", "title") == ["Théorie", "Café", "Tides"]


def test_a_json_line_in_another_encoding_costs_that_line_alone(submits, held):
    line = '{"type": "AddPerson", "person": "%d", "name": "Zoé"}\n'
    data = (line % 1).encode() + (line % 2).encode("cp1252") + (line % 3).encode()
    assert [each.line for each in submits(data, keep_going=True).refused] == [2]
    assert held("people", "person") == ["1", "3"]


@pytest.mark.parametrize(
    "bad",
    [
        '"On "Tides"","x","y"',
        '"Tides,x,y',
        '"On" Tides\nand more',
        '"On "Tides"","two\nlines, more, yet","y"',
    ],
)
def test_a_stray_quotation_mark_costs_that_row_alone(bad, imports, held):
    table = f'title,notes,place\nKnots,x,y\n{bad}\n"Flames","x","y"\nStars,x,y'
    assert [each.line for each in imports("books", table, keep_going=True).refused] == [3]
    assert held("books", "title") == ["Knots", "Flames", "Stars"]


def test_a_misquoted_row_is_saved_in_a_form_that_imports(imports, held, tmp_path):
    rejects = tmp_path / "rejects.csv"
    imports("books", '"barcode","title"\n"B1","On "Tides""', keep_going=True, rejects=rejects)
    imports("books", rejects.read_bytes())
    assert held("books", "title") == ['On "Tides"']


def test_a_spreadsheets_day_number_is_a_date(imports, held):
    assert "45292 was read as" in warnings(imports("books", "title,received\nKnots,45292"))
    assert held("books", "received") == ["2024-01-01"]


def test_a_whole_number_may_be_written_as_a_float(submits, held):
    book = '{"type": "AddBook", "title": "Knots", "year": %s}'
    assert submits(book % "2019.5").refused
    submits(book % "2019.0")
    assert held("books", "year") == ["2019"]


def test_submit_takes_a_map_and_then_ignores_unknown_columns(run, held):
    table = "Badge,Who,Shoe size,Location\n7,Ada,38,773A"
    done = run("submit - --type add-person --map person=Badge --map name=2", 0, table)
    assert "ignored: Shoe size" in done.stderr
    assert held("people", "person name location") == [("7", "Ada", "773A")]
    assert "did you mean name" in run("submit - --type add-person --map nmae=2", 2, table).stderr
