"""Whatever the bytes, a reader gives an outcome: never an exception."""

import io
import json
import zipfile

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from made_files import EXAMPLES, marc, workbook

from stackroom import Library

XML = (
    '<collection><record><leader>00000nam</leader><controlfield tag="001">1</controlfield>'
    '<datafield tag="245" ind1="0"><subfield code="a">T</subfield></datafield>'
    "</record></collection>"
)
COMMAND = {"type": "AddBook", "title": "T", "price": 1.5, "series": [{"series": "1"}]}
SHEET = workbook(A=[["type", "title", "price", "received"], ["AddBook", "T", 1.5, "3/4/24"]])
BINARY = marc(
    b"001 1",
    b"020   $a0",
    b"245 14$aCaf\xe2e \x1b(NM\x1b(B",
    b"650  0$aA$xB",
    b"952   $p1",
    coding=b" ",
)


def sample(name):
    return (EXAMPLES / name).read_bytes()


READERS = {
    "json lines": (None, json.dumps(COMMAND).encode() + b"\n{}"),
    "json array": (None, json.dumps([COMMAND], indent=1).encode()),
    "commands": (None, b"type;title;price;received\nAddBook;T;1,5;25/4/24\n"),
    "utf-16": (None, "type,title\nAddBook,T".encode("utf-16")),
    "workbook": (None, SHEET),
    "jurn load": (None, sample("decks/jurn-load.deck")),
    "jurn update": (None, sample("decks/jurn-update.deck")),
    "book control": (None, sample("decks/book-control.deck") + sample("decks/book-reports.deck")),
    "people": ("people", sample("files/staff.csv")),
    "books": ("books", sample("files/shelves.csv")),
    "kbart": ("journals", sample("files/kbart.tsv")),
    "binary": ("books", BINARY * 2),
    "serial": ("journals", marc(b"022   $a0000-0019", b"245 00$aT", b"260   $bP", kind=b"as")),
    "marcxml": ("books", XML.encode()),
    "mnemonic": ("books", sample("files/catalogue.mrk")),
}
TELLING = [
    *(bytes([byte]) for byte in b'\x1b\x1d\x1e\x1f\n\t",;*$={[<-.09 X'),
    *(c.encode() for c in "²٣\u2028\u0301"),
]
PIECES = st.one_of(
    st.binary(max_size=4), st.sampled_from(TELLING), st.text(max_size=2).map(str.encode)
)
EDITS = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 4), PIECES), min_size=1, max_size=6)


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    with Library.create(tmp_path_factory.mktemp("random") / "library") as library:
        library.submit_files(EXAMPLES / "decks/jurn-load.deck", date="1970-01-01")
        yield library


def spoilt(data, edits):
    for where, cut, piece in edits:
        place = int(where * len(data))
        data = data[:place] + piece + data[place + cut :]
    return data


def with_spoilt_sheet(edits):
    data = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(SHEET)) as old, zipfile.ZipFile(data, "w") as new:
        for name in old.namelist():
            new.writestr(name, spoilt(old.read(name), edits if "sheet1" in name else []))
    return data.getvalue()


def check(library, kind, data):
    options = {"date": "1974-03-20", "dry_run": True}
    if kind:
        outcome = library.import_files(kind, ("in", data), **options)
    else:
        outcome = library.submit_files(("in", data), **options)
    assert outcome.generation is None
    assert all(each.line >= 1 and each.code and each.message.encode() for each in outcome.refused)


@pytest.mark.parametrize("examples", [20, pytest.param(400, marks=pytest.mark.slow)])
@pytest.mark.parametrize("reader", READERS)
def test_spoilt_files_and_random_bytes_meet_only_clean_refusals(reader, examples, library):
    kind, data = READERS[reader]
    files = st.one_of(
        EDITS.map(lambda edits: spoilt(data, edits)),
        EDITS.map(with_spoilt_sheet) if reader == "workbook" else st.binary(max_size=200),
        st.tuples(st.integers(0, len(data)), st.binary(max_size=50)).map(
            lambda x: data[: x[0]] + x[1]
        ),
    )

    @settings(
        max_examples=examples,
        deadline=None,
        database=None,
        derandomize=True,
        suppress_health_check=list(HealthCheck),
    )
    @given(files)
    def attempt(data):
        check(library, kind, data)

    attempt()
