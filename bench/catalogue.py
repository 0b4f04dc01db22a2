"""The 29 listings as text, and searches, over 22,000 books and 600 journals."""

import random
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from itertools import accumulate
from pathlib import Path
from time import perf_counter

from stackroom import Library

BOOKS, SUBJECTS, SERIES, PEOPLE, LOANS = 22_000, 4_000, 400, 300, 2_000
JOURNALS = 600
FIRST_DAY, LATER_DAY = "2020-01-06", "2022-01-03"
SYLLABLES = [consonant + vowel for consonant in "bcdfglmnprstv" for vowel in "aeiou"]


class Language(random.Random):
    """Invented words, used as unevenly as real ones. One in a hundred has an accent."""

    def __init__(self) -> None:
        super().__init__(0)
        self.words = [
            "".join(self.choices(SYLLABLES, k=self.randint(2, 4))) + "é" * (rank % 100 == 99)
            for rank in range(30_000)
        ]
        self._weights = list(accumulate(1 / (rank + 5) for rank in range(len(self.words))))

    def phrase(self, least: int, most: int) -> str:
        chosen = self.choices(self.words, cum_weights=self._weights, k=self.randint(least, most))
        return " ".join(chosen).capitalize()

    def name(self) -> str:
        return f"{self.choice(self.words).title()}, {self.phrase(1, 1)}"


def book(number: int, dice: Language) -> dict[str, object]:
    shelf = f"{dice.choice(['QA', 'QC', 'TK'])}{dice.randint(1, 999)} .B{dice.randint(11, 99)}"
    desk = {"status": "desk", "requester": dice.randint(1, PEOPLE)}
    return {
        "type": "AddBook",
        "date": FIRST_DAY if number <= BOOKS * 0.8 else LATER_DAY,
        "author": dice.name(),
        "title": dice.phrase(2, 10),
        "added_authors": [dice.name()] if number % 4 == 0 else [],
        "subjects": [dice.randint(1, SUBJECTS) for _ in range(dice.randint(1, 3))],
        "series": [f"{dice.randint(1, SERIES)}:no. {number % 90}"] if number % 3 == 0 else [],
        "publisher": dice.phrase(1, 2),
        "year": dice.randint(1950, 2019),
        "pages": dice.randint(50, 900),
        "barcode": f"39{number:08}",
        "received": FIRST_DAY,
        "price": f"{dice.randint(5, 200)}.50",
        "cost_code": dice.randint(8000, 8040),
        **(desk if number % 10 == 0 else {"call_number": shelf}),
    }


def commands(dice: Language) -> Iterator[dict[str, object]]:
    for number in range(1, PEOPLE + 1):
        yield {"type": "AddPerson", "person": number, "name": dice.name()}
    for _ in range(SUBJECTS):
        yield {"type": "AddSubject", "heading": f"{dice.phrase(1, 3)}--{dice.phrase(1, 1)}"}
    for _ in range(SERIES):
        yield {"type": "AddSeries", "heading": dice.phrase(2, 5)}
    for _ in range(SUBJECTS // 10):
        subject = dice.randint(1, SUBJECTS)
        yield {"type": "AddCrossReference", "heading": dice.phrase(3, 4), "subject": subject}
    for number in range(JOURNALS):
        title = dice.phrase(2, 5)
        yield {"type": "AddJournal", "journal": number, "title": title, "frequency": "monthly"}
    yield from (book(number, dice) for number in range(1, BOOKS + 1))
    for number in range(LOANS):
        yield {"type": "ChargeBook", "accession": number * 5 + 1, "person": number % PEOPLE + 1}


def seconds(work: Callable[[], object], times: int = 1) -> float:
    """The median of so many runs."""
    taken = []
    for _ in range(times):
        start = perf_counter()
        work()
        taken.append(perf_counter() - start)
    return statistics.median(taken)


def searches(library: Library, dice: Language) -> None:
    common, rare = dice.words[0], dice.words[2_000]
    print(f"first search                         {seconds(partial(library.search, rare)):.2f} s")
    queries = {
        "a rare word": partial(library.search, rare),
        "the commonest word": partial(library.search, common),
        "the three commonest": partial(library.search, " ".join(dice.words[:3])),
        "the start of a word": partial(library.search, common[:3]),
        "a subject": partial(library.search, subject=common),
        "a class of call numbers": partial(library.search, call_number="QC"),
        "a barcode": partial(library.search, "3900000077"),
        "the commonest, a past day": partial(library.search, common, as_of=FIRST_DAY),
    }
    for name, query in queries.items():
        found = query().extra["total"]
        print(f"search for {name:26}{seconds(query, 9) * 1000:5.1f} ms  {found:,} found")
    library.submit([{"type": "ChangeBook", "accession": 2, "title": "Changed"}])
    print(f"search after a change {seconds(partial(library.search, rare)) * 1000:20.1f} ms")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path, dice = Path(folder, "library"), Language()
        with Library.create(path) as library:
            outcome = library.submit(list(commands(dice)), date=FIRST_DAY)
            assert not outcome.refused, outcome.refused[0]
            searches(library, dice)
        program = [sys.executable, "-m", "stackroom", "-L", str(path)]
        run = partial(subprocess.run, check=True, capture_output=True)
        taken = seconds(partial(run, [*program, "search", dice.words[0]]), 3)
        print(f"stackroom search, the whole process  {taken:.2f} s")
        for number in range(1, 30):
            taken = seconds(partial(run, [*program, "report", f"book-{number:02}"]), 3)
            print(f"stackroom report book-{number:02}, the whole process  {taken:.2f} s")


if __name__ == "__main__":
    main()
