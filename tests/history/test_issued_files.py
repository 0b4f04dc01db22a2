"""A file passes only if it shows what was issued, whichever release checks it."""

import dataclasses
import unicodedata

import openpyxl
import pytest

from stackroom.formats.writing import as_html
from stackroom.projections.reports.index import ALL_REPORTS


def revise(monkeypatch, name, **changes):
    monkeypatch.setitem(ALL_REPORTS, name, dataclasses.replace(ALL_REPORTS[name], **changes))


def hide_a_row(file):
    book = openpyxl.load_workbook(file)
    book.active.row_dimensions[2].hidden = True
    book.save(file)


def restyle(file):
    file.write_text(file.read_text().replace("</style>", "td::before{content:'9'}</style>"))


def add_a_sign(file):
    file.write_text(file.read_text() + "-\n")


@pytest.mark.parametrize(
    ("ending", "doctor"), [("xlsx", hide_a_row), ("html", restyle), ("txt", add_a_sign)]
)
def test_a_file_with_the_same_text_and_other_bytes_does_not_pass(run, tmp_path, ending, doctor):
    run(f"report budget --issue -o {(file := tmp_path / f'budget.{ending}')}")
    run(f"verify --report {file}")
    doctor(file)
    assert run.json(f"verify --report {file}", status=1)["status"] == "text-only"


@pytest.mark.parametrize("layout", [None, 99])
def test_a_true_file_passes_in_a_release_that_draws_it_otherwise(
    library, run, tmp_path, monkeypatch, layout
):
    reference = library.report("budget", issue=True).reference
    run(f"reprint {reference} -o {(file := tmp_path / 'budget.html')}")
    monkeypatch.setattr(as_html, "stylesheet", lambda *_: "")
    if layout:
        revise(monkeypatch, "budget", layout=layout)
    assert run.json(f"verify --report {file}")["compared"]
    restyle(file)
    run(f"verify --report {file}", status=1)


@pytest.mark.parametrize("name", ["budget", "people", "account --person 12"])
def test_json_is_checked_against_its_digest_once_the_layout_has_changed(
    library, run, monkeypatch, name
):
    saved = run.json(f"report {name} --as-of 2024-06-30 --issue")
    revise(monkeypatch, saved["report"], layout=99)
    assert library.verify_report(saved).ok
    first, *rest = saved["rows"]
    for forgery in (
        {"rows": [first | {next(iter(first)): "9000"}, *rest]},
        {"rows": [first | {"approved": True}, *rest]},
        {"rows": [{}, *rest]},
        {"rows": rest},
        {"as_of": "2024-07-01"},
        {"options": saved["options"] | {"person": "90417733"}},
    ):
        assert library.verify_report(saved | forgery).status == "differs"


def test_other_unicode_tables_are_not_taken_for_tampering(library, run, monkeypatch):
    saved, rows = run.json("report people --issue"), ALL_REPORTS["people"].rows
    revise(monkeypatch, "people", rows=lambda *given: list(rows(*given))[::-1])
    assert library.verify().reports[0].status == "differs"
    monkeypatch.setattr(unicodedata, "unidata_version", "99.0.0")
    assert library.verify().reports[0].status == "layout-changed"
    assert library.verify_report(saved).ok
