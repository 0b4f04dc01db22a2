import json

import pytest


@pytest.fixture
def folder(clerk, tmp_path):
    clerk.enters("""
        AddSubject subject=1 heading=Zinc
        AddSubject subject=2 heading=Acids
        AddBook title=Ores subjects=1 call_number=TN1
        AddBook title=Vinegar subjects=2
    """)
    return tmp_path / "new" / "listings"


def rows_in(file):
    return [row["title"] for row in json.loads(file.read_text())["rows"]]


def test_each_report_gets_a_file_and_the_options_that_it_has(folder, run):
    run(f"write-reports shelf-list book-27 --option subjects=2 --file-type json --into {folder}")
    assert {file.name: rows_in(file) for file in folder.iterdir()} == {
        "book-05.json": ["Ores"],
        "book-27.json": ["Vinegar"],
    }


def test_reports_issued_together_are_of_one_moment(folder, run, clerk):
    run(f"write-reports 'book-0[56]' --issue --file-type json --into {folder}")
    assert rows_in(folder / "book-06.json") == ["Ores"]
    assert clerk.reads("book-06", "title") == []


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ("book-99", "no report 'book-99'"),
        ("--option people=1", "none of these reports has"),
        ("--option people", "NAME=VALUE"),
        ("book-27 --option subjects=9", "no subject 9"),
    ],
)
def test_a_fault_anywhere_writes_and_issues_nothing(folder, run, clerk, asked, words):
    assert words in run(f"write-reports book-05 {asked} --issue --into {folder}", 2).stderr
    assert not folder.exists()
    assert clerk.reads("book-06", "title") == ["Ores"]
