"""The import pages: recognising a file, choosing its columns, and what follows."""

import pytest
from made_files import EXAMPLES

pytestmark = pytest.mark.slow


def upload(web, content, **choices):
    data = content.encode() if isinstance(content, str) else content
    return web.send("/batches", files={"file": ("list", data)}, **choices)


def again(web, trial, **choices):
    """Send the form that says how the file is read. It has no file in it."""
    return web.post("/batches", trial.form("/batches") | choices)


def confirm(web, trial):
    return web.post("/batches/confirm", trial.form("/batches/confirm"))


@pytest.mark.parametrize(
    ("content", "holds"),
    [
        ("Title,Author\nKnots,Sample", "books"),
        ("Title\nKnots", "books"),
        ("Title,ISSN\nAnnals,0000-0019", "journals"),
        ("Badge,Name,Dept,Type\n7,Ada,Physics,Staff", "people"),
        ("ID,Name\n7,Ada", "people"),
        ("Barcode,Borrower,Title,Due\n1,7,Knots,2024-01-01", "loans"),
        ("Borrower,Owed\n7,2.50", "balances"),
        ("type,person,name\nAddPerson,7,Ada", "commands"),
        ('{"type": "AddPerson", "person": "7", "name": "Ada"}', "commands"),
        ("TY  - BOOK\nTI  - Knots\nER  - ", "books"),
        ("=LDR  00000nas a2200000 a 4500\n=245  00$aAnnals", "journals"),
    ],
)
def test_what_a_file_holds_is_recognised(content, holds, web):
    assert upload(web, content).form("/batches")["holds"] == holds


def test_a_koha_library_moves_in_without_a_choice_being_made(web, clerk):
    files = "catalogue.mrk koha-borrowers.csv koha-loans.csv koha-holds.csv koha-balances.csv"
    steps = ["the borrowers", "the open loans", "the holds", "what people owe", "Today"]
    for name, step in zip(files.split(), steps, strict=True):
        done = confirm(web, upload(web, (EXAMPLES / "files" / name).read_bytes()))
        assert step in done.text.partition("Next")[2]
        assert "Agrees" in done.text and "Differs" not in done.text
    assert clerk.reads("loans", "person due") == [("23002", "2021-06-28")]
    assert clerk.reads("holds", "person") == ["23001"]
    assert clerk.reads("fines", "owed") == ["24.50"]


def test_columns_are_chosen_by_menus_without_a_second_upload(web, clerk):
    trial = upload(web, "Badge,Name,Room,Dept\n7,Ada,773A,Physics")
    assert "the menus under “Columns”" in trial.text and "773A" in trial.text
    trial = again(web, trial, **{"column.0": "person", "column.2": "", "column.3": "location"})
    trial = again(web, trial)  # The choices are kept.
    confirm(web, trial)
    assert clerk.reads("people", "person name location") == [("7", "Ada", "Physics")]


def test_a_marc_files_barcodes_are_chosen_by_a_menu(web):
    trial = upload(
        web, "=LDR  00000nam a2200000 a 4500\n=245  00$aKnots\n=945  00$iB1\n=945  00$iB2"
    )
    assert "1 to add" in trial.text and "945 $i" in trial.text
    assert "2 to add" in again(web, trial, **{"column.0": "barcode"}).text


def test_the_encoding_and_the_first_row_are_settled_by_menus(web):
    trial = upload(web, "Dějiny vědy\nPříběhy".encode("cp1250"))
    assert "“Encoding: Central European”" in trial.text
    trial = again(web, trial, encoding="cp1250", header="no")
    assert "2 to add" in again(web, trial, **{"column.0": "title"}).text


def test_a_program_may_still_post_a_map_as_text(web):
    assert "1 to add" in upload(web, "wording\nOptics", holds="books", map="title=wording").text


def test_refused_rows_are_downloaded_before_or_after_the_rest_go_in(web):
    trial = upload(web, "person,name\n1,Ada\n2,\n")
    for page in (trial, confirm(web, trial)):
        link = next(each for each in page.links if "/batches/refused" in each)
        assert web.get(link).response.content.decode("utf-8-sig").split() == ["person,name", "2,"]


def test_an_upload_is_only_for_the_browser_that_sent_it(web):
    trial = upload(web, "person,name\n2,\n")
    link = next(each for each in trial.links if "/batches/refused" in each)
    web.client.cookies.clear()
    assert web.get(link).status == 410
