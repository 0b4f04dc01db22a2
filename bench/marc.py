"""The rate of importing MARC, beside that of pymarc only reading the same records."""

import random
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from pymarc import Field, MARCReader

from stackroom import Library
from stackroom.formats.reading.marc.records import data_field, record_of

RECORDS = 10_000
WORDS = "neutron optics plasma théorie reactor metal lattice flux isotope Größe crystal decay"


def catalogue(count: int = RECORDS) -> bytes:
    """Records of a usual size, with three subjects each out of 3,000."""
    chance, vocabulary = random.Random(1), WORDS.split()

    def words(count: int) -> str:
        return " ".join(chance.choices(vocabulary, k=count)).capitalize()

    def record(number: int) -> bytes:
        subjects = (f"Subject {each}" for each in chance.sample(range(3000), 3))
        fields = [
            Field("001", data=str(number)),
            Field("008", data="200115s2018    xx            000 0 eng d"),
            data_field("040", "", [("a", "XX"), ("c", "XX")]),
            data_field("050", "00", [("a", f"QC{number % 999}"), ("b", f".E{number}")]),
            data_field("100", "1", [("a", f"Example {number % 4000}, Ada,"), ("d", "1950-")]),
            data_field("245", "10", [("a", f"{words(4)} :"), ("b", f"{words(6)}.")]),
            data_field("260", "", [("a", "Exampleton :"), ("b", "Sample Press,"), ("c", "2018.")]),
            data_field("300", "", [("a", "xii, 310 p. ;"), ("c", "24 cm.")]),
            data_field("504", "", [("a", "Includes bibliographical references and index.")]),
            data_field("520", "", [("a", f"{words(50)}.")]),
            *(data_field("650", " 0", [("a", each), ("x", "History.")]) for each in subjects),
        ]
        return record_of("00000nam a2200000 a 4500", fields).as_marc()

    return b"".join(map(record, range(count)))


def measure(label: str, work: Callable[[], int]) -> None:
    start = time.perf_counter()
    done = work()
    seconds = time.perf_counter() - start
    if done != RECORDS:
        raise SystemExit(f"{label}: {done} records of {RECORDS}")
    print(f"{label:<28}{seconds:6.2f} s{RECORDS / seconds:10,.0f} records/s")


def main() -> None:
    data = catalogue()
    file = ("catalogue.mrc", data)
    print(f"{RECORDS:,} records, {len(data) / 1e6:.1f} MB")
    measure("pymarc, reading only", lambda: sum(1 for each in MARCReader(data) if each))
    with tempfile.TemporaryDirectory() as folder, Library.create(Path(folder, "l")) as library:
        measure("import books", lambda: library.import_files("books", file).added)
        measure("import again, unchanged", lambda: library.import_files("books", file).unchanged)
        measure("export marc", lambda: library.export_records("books", "marc").count(b"\x1d"))


if __name__ == "__main__":
    main()
