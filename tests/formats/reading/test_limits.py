"""Input that is too large, or has nothing good in it, is refused before it is all read."""

import gzip
import io
import zipfile

import openpyxl
import pytest

from stackroom import Library, LibraryError
from stackroom.commands import processor
from stackroom.formats.reading import limits
from stackroom.history import archive

GOOD = b'{"type": "AddFund", "fund": "A", "name": "A"}\n'


@pytest.mark.parametrize(
    ("name", "content"), [("a.jsonl", GOOD + b"x\n" * 9000), ("a.csv", b"type\n" + b"1\n" * 9000)]
)
def test_reading_stops_in_a_file_of_bad_lines(library, monkeypatch, name, content):
    monkeypatch.setattr(limits, "BAD_LINES", 200)
    outcome = library.submit_files((name, content), keep_going=True)
    assert (outcome.generation, len(outcome.refused)) == (None, 201)
    assert "nothing is taken" in outcome.refused[-1].message


def test_deciding_stops_after_many_refusals_unless_told_to_keep_going(library, monkeypatch):
    monkeypatch.setattr(processor, "MOST_REFUSED", 5)
    batch = [{"type": "DischargeBook", "accession": "0"}] * 20
    batch.append({"type": "AddFund", "fund": "A", "name": "A"})
    assert len(library.submit(batch).refused) == 6
    outcome = library.submit(batch, keep_going=True)
    assert (len(outcome.refused), outcome.generation) == (20, 1)


def test_a_table_with_too_many_lines_or_too_long_a_row_is_refused(library, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_LINES", 10)
    monkeypatch.setattr(limits, "ROW_BYTES", 100)
    assert "split it" in library.submit_files(("a", b"type\n" * 11)).refused[0].message
    assert library.submit_files(("a", b"type\n" + b"," * 200)).refused[0].line == 2


def test_a_sheet_with_too_many_rows_is_refused_unparsed(library):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as book:
        book.writestr("xl/worksheets/sheet1.xml", '<row r="1048599">')
    assert "too large" in library.submit_files(("a.xlsx", data.getvalue())).refused[0].message


def test_a_backup_with_an_endless_line_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(archive, "LONGEST_LINE", 1000)
    (tmp_path / "b.gz").write_bytes(gzip.compress(b'{"stackroom_events":1}\n' + b"x" * 5000))
    with pytest.raises(LibraryError, match="line 2 is longer"):
        Library.restore(tmp_path / "b.gz", tmp_path / "restored")


def test_a_title_that_looks_like_a_workbooks_markup_is_exported_as_text(library):
    library.do("AddBook", accession="1", title="<r>R & D</r>")
    sheet = openpyxl.load_workbook(io.BytesIO(library.export_records("books", "xlsx"))).active
    assert "<r>R & D</r>" in [cell.value for cell in sheet[2]]


def test_a_marc_record_without_fields_is_not_taken_for_a_book(library):
    outcome = library.import_files("books", ("a.mrk", b"=LDR  x\n\n" * 3))
    assert (outcome.added, len(outcome.refused)) == (0, 3)


def test_a_long_array_of_anything_but_commands_gets_one_refusal(library):
    (refusal,) = library.submit_files(("a.json", b"[" + b'{"a": 1},' * 3000 + b"{}]")).refused
    assert "not a list of objects" in refusal.message
