"""Importing a large MARC file, beside pymarc only reading it."""

import argparse
import fcntl
import random
import shutil
import sys
import tempfile
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import cycle, islice
from pathlib import Path
from statistics import mean

from pymarc import Field, Record, Subfield

from stackroom import Library
from stackroom.bench import processes
from stackroom.formats.reading.input_file import InputFile
from stackroom.formats.reading.marc.binary import read_binary
from stackroom.formats.reading.marc.records import data_field, record_of

RECORDS = 10_000
WORDS = "neutron optics plasma théorie reactor metal lattice flux isotope Größe crystal decay"
ONLY_READING = """
import sys, pymarc
for record in pymarc.MARCReader(open(sys.argv[1], "rb")):
    assert record
"""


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


def samples(folder: Path | None) -> list[Record]:
    """The titles in a folder's binary files, in a fixed but mixed order."""
    files = [path.read_bytes() for path in sorted(folder.glob("*.mrc"))] if folder else []
    if folder and not files:
        raise SystemExit(f"{folder} has no .mrc files")
    read = (x.record for data in files or [catalogue()] for x in read_binary(InputFile("", data)))
    records = [each for each in read if isinstance(each, Record) and "245" in each]
    random.Random(1).shuffle(records)
    return records


def another_title(sample: Record, number: int) -> bytes:
    """With a number and a title of its own, and in every other record a subject of its own."""
    fields = [Field("001", data=str(number))]
    for field in sample.fields:
        if field.tag == "245" or (number % 2 and field is sample.get("650")):
            marked = [Subfield(x, f"{number} {text}" if x == "a" else text) for x, text in field]
            fields.append(Field(field.tag, field.indicators, marked))
        elif field.tag not in ("001", "020"):
            fields.append(field)
    return record_of(str(sample.leader), fields).as_marc()


@contextmanager
def watching_the_lock(library: Path) -> Iterator[list[bool]]:
    """Notes, a hundred times a second, whether a desk would have had to wait."""
    was_held: list[bool] = []
    ended = threading.Event()

    def watch() -> None:
        while not ended.wait(0.01):
            with open(library / "writer.lock", "ab") as lock:
                try:
                    fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    was_held.append(True)
                else:
                    was_held.append(False)

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield was_held
    finally:
        ended.set()
        watcher.join()


def beside_a_desk(file: Path, folder: Path, seconds: float) -> dict[str, str]:
    """The same import, with a loan entered after some seconds, so that it must follow that."""
    loan = {"accession": "lent", "person": "1"}
    with Library.create(folder) as library:
        library.submit([{"type": "AddPerson", "person": "1", "name": "Example, Ada"}])
        library.submit([{"type": "AddBook", "accession": "lent", "title": "Neutron Optics"}])
        threading.Timer(seconds, library.submit, [[{"type": "ChargeBook", **loan}]]).start()
        with watching_the_lock(folder) as was_held:
            importing = processes.stackroom(folder, "import", "books", file)
    shutil.rmtree(folder)
    return {
        "`import books`, with a loan entered meanwhile": f"{importing.seconds:.1f} s",
        "Share of that for which the desks cannot write": f"{sum(was_held) / len(was_held):.0%}",
        "Its peak private memory": f"{importing.private_bytes / 1e6:,.0f} MB",
    }


def measure(records: Iterable[Record], count: int, folder: Path) -> dict[str, str]:
    file, library = folder / "catalogue.mrc", folder / "library"
    with file.open("wb") as output:
        output.writelines(map(another_title, islice(cycle(records), count), range(count)))
    Library.create(library).close()
    # A shared machine's speed drifts, so the rival is timed on both sides of the import.
    before = processes.run(sys.executable, "-c", ONLY_READING, file).seconds
    with watching_the_lock(library) as was_held:
        importing = processes.stackroom(library, "import", "books", file)
    searching = processes.stackroom(library, "search", "history")
    after = processes.run(sys.executable, "-c", ONLY_READING, file).seconds
    megabytes = sum(each.stat().st_size for each in library.rglob("*")) / 1e6
    upgrading = processes.stackroom(library, "rebuild")
    searching_again = processes.stackroom(library, "search", "history")
    return {
        "The file": f"{file.stat().st_size / 1e6:,.0f} MB",
        "pymarc only reading it, before and after": f"{before:.1f} s, {after:.1f} s",
        "`import books`, with the search index": f"{importing.seconds:.1f} s",
        "Against pymarc's mean": f"{importing.seconds / mean([before, after]):.2f}x the time",
        "Time per record": f"{importing.seconds / count * 1000:.2f} ms",
        "Share for which the desks cannot write": f"{sum(was_held) / len(was_held):.0%}",
        "Peak private memory, with workers": f"{importing.private_bytes / 1e6:,.0f} MB",
        **beside_a_desk(file, folder / "busy", importing.seconds / 4),
        "The library on disk": f"{megabytes:,.0f} MB",
        "The first `search` after the import": f"{searching.seconds:.2f} s",
        "`rebuild`, as after an upgrade": f"{upgrading.seconds:.1f} s",
        "The first `search` after that": f"{searching_again.seconds:.2f} s",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[20_000], metavar="RECORDS")
    parser.add_argument("--samples", type=Path, metavar="FOLDER", help="of real .mrc files")
    options = parser.parse_args()
    processes.compile_package()
    records, columns = samples(options.samples), []
    for count in options.sizes:
        with tempfile.TemporaryDirectory() as folder:
            columns.append(measure(records, count, Path(folder)))
    print("| Measure |", " | ".join(f"{count:,} records" for count in options.sizes), "|")
    print("|---" * (len(columns) + 1) + "|")
    for label in columns[0]:
        print(f"| {label} |", " | ".join(column[label] for column in columns), "|")


if __name__ == "__main__":
    main()
