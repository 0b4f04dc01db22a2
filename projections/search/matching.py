"""A query in FTS5's language, and what each way of matching it is worth.

FTS5's own ranking depends on every row in the index, so the results for a past day would change as
books were added. The worths here depend on the record alone.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple, TypeAlias

from stackroom.domain.books.isbn import isbn_key
from stackroom.projections.search.entries import STANDARD_NUMBER, STEMMER, YEAR, Texts
from stackroom.projections.search.index import SearchIndex
from stackroom.projections.search.query import Asked, Query, Term, parse
from stackroom.projections.search.stems import ENGLISH
from stackroom.projections.search.tokens import key

# A word as it was typed; also in another form, such as its plural; also as the start of a word;
# only in another form.
Closeness: TypeAlias = Literal["exact", "form", "start", "variant"]

SHORTEST_START = 3
NOTHING = '"_nothing"'  # No record has this token.
# The columns that each box searches.
BOXES = {
    "words": Texts._fields,
    "author": ("author", "added_author"),
    "title": ("title", "added_title", "series"),
    "subject": ("subject",),
}
# Best first. A word that is found in none of these ways is worth nothing, and still matches.
_WORTHS: tuple[tuple[int, Closeness, tuple[str, ...]], ...] = (
    (12, "exact", ("title", "author")),
    (10, "form", ("title", "author")),
    (9, "exact", ("added_title", "added_author")),
    (8, "exact", ("subject",)),
    (6, "form", ("added_title", "added_author", "subject", "series")),
    (5, "start", ("title", "author")),
    (4, "form", ("other",)),
    (2, "exact", ("contents",)),
)
_YEAR_OF_PUBLICATION = 11
_OPENS_THE_TITLE, _PHRASE_IN_THE_TITLE, _SIDE_BY_SIDE_ELSEWHERE = 8, 6, 2


class Way(NamedTuple):
    worth: int
    match: str
    settles: int = 0  # Whatever matches it is sure of the best way on so many of the next scales.
    wider: str = ""  # A later way that takes this one in. If that finds nothing, neither will this.


class QueryMatcher:
    """With `is_unfinished`, the last word is the start of one however short it is."""

    def __init__(self, index: SearchIndex, query: Query, *, is_unfinished: bool = False) -> None:
        self._query, self._forms = query, index.forms
        self._boxes = {box: parse(text) for box in BOXES if (text := getattr(query, box))}
        last = (asked.in_order[-1] for asked in self._boxes.values() if asked.in_order)
        self._unfinished = set(last) if is_unfinished else set()

    def match(self, *also: str, with_words: bool = True) -> str | None:
        """What must be found, or None if nothing is asked that FTS5 can answer."""
        wanted, unwanted = self.clauses(with_words=with_words)
        if not (also or wanted):
            return NOTHING if unwanted else None
        return " NOT ".join([f"({' AND '.join([*also, *wanted])})", *unwanted])

    def clauses(self, *, with_words: bool = True) -> tuple[list[str], list[str]]:
        """An entry must match all of the first, and none of the second."""
        wanted, unwanted = [], []
        if self._query.isbn:
            wanted.append(phrase(key(STANDARD_NUMBER, isbn_key(self._query.isbn))))
        for box, asked in self._boxes.items():
            if box == "words" and not with_words:
                continue
            columns = BOXES[box]
            wanted += (self._any(group, "start", columns) for group in asked.wanted)
            if asked.unwanted:
                unwanted.append(self._any(asked.unwanted, "form", columns))
            elif not asked.wanted:
                wanted.append(NOTHING)
        return wanted, unwanted

    def scales(self) -> list[list[Way]]:
        """An entry's score is the sum, over these, of the first way in which it matches."""
        scales = []
        for box, asked in self._boxes.items():
            if len(asked.in_order) > 1:  # First, because it picks out the best few soonest.
                scales.append(list(_ways_in_order(asked, BOXES[box])))
            scales += [sorted(self._ways(x, BOXES[box]), reverse=True) for x in asked.wanted]
        return scales

    def _ways(self, group: tuple[Term, ...], within: tuple[str, ...]) -> Iterator[Way]:
        tried: set[str] = set()
        for worth, closeness, columns in _WORTHS:
            if shared := tuple(column for column in columns if column in within):
                # The word itself is usually far commoner than its forms, so it is not read twice.
                is_rest = closeness == "form" and tried.issuperset(shared)
                yield Way(worth, self._spelt(group, "variant" if is_rest else closeness, shared))
                tried.update(shared)
        years = [phrase(key(YEAR, term.word)) for term in group if (term.word or "").isdigit()]
        if years and "other" in within:
            yield Way(_YEAR_OF_PUBLICATION, " OR ".join(years))

    def _any(self, terms: Sequence[Term], closeness: Closeness, columns: tuple[str, ...]) -> str:
        match = self._spelt(terms, closeness, columns)
        # C++ also finds a title with a bare C, which earns nothing and so comes last.
        bare = [x.word.rstrip("+#") for x in terms if x.word and x.word.endswith(("+", "#"))]
        if bare and closeness == "start" and "title" in columns:
            return f"({match} OR {_within(('title',), map(phrase, bare))})"
        return match

    def _spelt(self, terms: Sequence[Term], closeness: Closeness, columns: tuple[str, ...]) -> str:
        """A word's other forms count only in records of their language.

        English ones count in any record, because subjects and notes are mostly in English.
        """
        phrases: defaultdict[str, list[str]] = defaultdict(list)
        for term in terms:
            word = term.word or ""
            can_vary = closeness != "exact" and not word.isdigit()
            is_long = len(word) >= SHORTEST_START
            is_start = can_vary and closeness == "start" and (is_long or word in self._unfinished)
            if closeness != "variant":
                phrases[ENGLISH].append(phrase(*term.tokens) + ("*" if is_start else ""))
            for stemmer, forms in self._forms(word).items() if can_vary and is_long else ():
                phrases[stemmer] += (
                    phrase(x) for x in forms if not (is_start and x.startswith(word))
                )
        anywhere = _within(columns, phrases.pop(ENGLISH, []) or [NOTHING])
        by_language = (
            f"({_within(columns, forms)} AND {phrase(key(STEMMER, stemmer))})"
            for stemmer, forms in phrases.items()
            if forms
        )
        return f"({' OR '.join([anywhere, *by_language])})"


def phrase(*tokens: str) -> str:
    """Tokens hold no quotation marks, so nothing that was typed can be read as FTS5's syntax."""
    return f'"{" ".join(tokens)}"'


def _ways_in_order(asked: Asked, within: tuple[str, ...]) -> Iterator[Way]:
    """A phrase in the title has each of its words there, and no word can do better."""
    typed, words = phrase(*asked.in_order), len(asked.wanted)
    if "title" in within:
        in_title = f"title : {typed}"
        yield Way(_OPENS_THE_TITLE, f"title : ^{typed}", settles=words, wider=in_title)
        yield Way(_PHRASE_IN_THE_TITLE, in_title, settles=words)
    is_one_column = len(within) == 1
    yield Way(_SIDE_BY_SIDE_ELSEWHERE, _within(within, [typed]), words if is_one_column else 0)


def _within(columns: tuple[str, ...], phrases: Iterable[str]) -> str:
    either = f"({' OR '.join(phrases)})"
    return either if columns == Texts._fields else f"({{{' '.join(columns)}}} : {either})"
