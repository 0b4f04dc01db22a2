"""How often three words of a title find it among the first three titles, on real records.

Give it MARC files, which are not part of the repository:

    python -m stackroom.bench.relevance catalogue.mrc
"""

import random
import re
import string
import sys
import tempfile
import unicodedata
from pathlib import Path

from stackroom import Library

TRIALS, WORDS, PLACES = 1_000, 3, 3
SHORTEST_WORD = 4  # Nobody looks for a book by "of the and".


def title_words(title: str) -> list[str]:
    found = re.findall(r"[^\W\d_]+(?:['’][^\W\d_]+)*", unicodedata.normalize("NFC", title.lower()))
    return [word for word in dict.fromkeys(found) if len(word) >= SHORTEST_WORD]


def with_a_slip(words: list[str], dice: random.Random) -> list[str]:
    """One letter of one word is dropped, doubled, replaced, or swapped with the next."""
    which = dice.randrange(len(words))
    word = words[which]
    at = dice.randrange(len(word) - 1)
    before, letter, after = word[:at], word[at], word[at + 1 :]
    slips = (
        before + after,
        before + letter * 2 + after,
        before + dice.choice(string.ascii_lowercase) + after,
        before + after[0] + letter + after[1:],
    )
    return [*words[:which], dice.choice([x for x in slips if x != word]), *words[which + 1 :]]


def is_found(library: Library, words: list[str], title: str) -> bool:
    titles = dict.fromkeys(row["title"] for row in library.search(" ".join(words), limit=50).rows)
    return title in list(titles)[:PLACES]


def measure(library: Library) -> None:
    dice = random.Random(1)
    titles = sorted({row["title"] for row in library.report("books-by-author").rows})
    usable = [title for title in titles if len(title_words(title)) >= WORDS]
    chosen = dice.sample(usable, min(TRIALS, len(usable)))
    as_written = slipped = 0
    for title in chosen:
        words = title_words(title)
        words = [words[at] for at in sorted(dice.sample(range(len(words)), WORDS))]
        as_written += is_found(library, words, title)
        slipped += is_found(library, with_a_slip(words, dice), title)
    print(f"{len(titles):,} titles, of which {len(chosen):,} were looked for")
    print(f"three words of the title  {as_written / len(chosen):6.1%}  (must reach 97%)")
    print(f"with one typing slip      {slipped / len(chosen):6.1%}  (must reach 90%)")


def main() -> None:
    if not sys.argv[1:]:
        print("Name some files of real MARC records to measure this.")
        return
    with tempfile.TemporaryDirectory() as folder, Library.create(Path(folder, "l")) as library:
        for file in sys.argv[1:]:
            library.import_files("books", file, keep_going=True)
        measure(library)


if __name__ == "__main__":
    main()
