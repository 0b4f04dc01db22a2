"""What a large MARC file goes through, with the limits made small."""

import io

import pytest
from pymarc import Field

from stackroom import Library
from stackroom.formats.reading.imports import marc_reading
from stackroom.formats.reading.marc.records import data_field, record_of
from stackroom.projections.engine import fold, workers
from stackroom.projections.search import indexing
from stackroom.store import spool
from stackroom.store.log import recorders

DAMAGED = b"00040nam a2200000 a 4500nonsense\x1e\x1d"


def record(number, barcode=None):
    fields = [
        Field("001", data=str(number)),
        data_field("245", "00", [("a", f"Théorie no. {number}")]),
        data_field("520", "", [("a", "A long summary. " * 200)]),
        data_field("650", " 0", [("a", f"Subject {number % 3}")]),
        *([data_field("949", "", [("i", barcode)])] if barcode else []),
    ]
    return record_of("00000nam a2200000 a 4500", fields).as_marc()


# The fourth title is split over three records, which lie across the end of the first piece.
FILE = b"".join(
    [
        record(1),
        *(record(number, f"B{number}") for number in (2, 3)),
        *(record(4, barcode) for barcode in ("B4", "C4", "D4")),
        DAMAGED,
        *(record(number, f"B{number}") for number in range(5, 20)),
    ]
)


def imported(library):
    rejects = io.BytesIO()
    options = {"map": {"barcode": "949i"}, "date": "2024-01-01", "keep_going": True}
    outcome = library.import_files("books", ("in", FILE), rejects=rejects, **options)
    logged = library.notification_log.select(1, 100, topics=["AddBook", "AddSubject"])
    return outcome, rejects.getvalue(), [each.state for each in logged]


@pytest.fixture
def as_if_large(monkeypatch):
    def shrink():
        monkeypatch.setattr(workers, "usable_cores", lambda: 2)
        monkeypatch.setattr(marc_reading, "PIECE_RECORDS", 4)
        monkeypatch.setattr(marc_reading, "LARGE_BYTES", 0)
        monkeypatch.setattr(spool, "MEMORY_BYTES", 0)
        monkeypatch.setattr(fold, "FLUSH_BYTES", 1)
        monkeypatch.setattr(recorders, "STAGE_BYTES", 1)
        monkeypatch.setattr(indexing, "MANY_RECORDS", 1)

    return shrink


def test_a_large_import_comes_out_as_a_small_one_does(library, tmp_path, as_if_large):
    with Library.create(tmp_path / "small") as small:
        expected = imported(small)
    as_if_large()
    outcome, rejects, _ = found = imported(library)
    assert found == expected
    assert (outcome.generation, outcome.records, outcome.added) == (1, 22, 21)
    assert ([each.line for each in outcome.refused], rejects) == ([7], DAMAGED)
    assert [row["title"] for row in library.search("theorie 17").rows] == ["Théorie no. 17"]
    assert library.verify().ok


def test_a_file_that_was_set_aside_on_disk_is_recognised_later(imports, monkeypatch):
    data = record(1) + record(2)
    imports("books", data)
    monkeypatch.setattr(spool, "MEMORY_BYTES", 1_000)
    monkeypatch.setattr(spool, "PART_BYTES", 700)
    assert imports("books", data).duplicate_of == 1


def test_a_desk_can_write_while_the_file_is_read(library):
    def progress(items, total, label):
        if label == "Reading":
            library.submit([{"type": "AddBook", "title": "Optics", "date": "2024-01-01"}])
        return items

    with Library(library.path, progress=progress) as importing:
        assert imported(importing)[0].generation == 2
