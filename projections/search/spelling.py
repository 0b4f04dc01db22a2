"""Guesses what was meant by a query that finds nothing, from the words of the catalogue."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from typing import NamedTuple

from msgspec.structs import replace

from stackroom.projections.search.index import SearchIndex
from stackroom.projections.search.matching import BOXES, QueryMatcher, phrase
from stackroom.projections.search.query import MOST_CHARACTERS, Query, parse
from stackroom.projections.search.tokens import tokens

SHORTEST_WORD, SHORTEST_WITH_TWO_SLIPS = 3, 8
MOST_MISSPELT, MOST_WORDS_DOUBTED, MOST_GUESSES = 3, 6, 25
ENOUGH_HITS = 50  # Counting further would hardly change which guess is best.
_WORD = re.compile(r"[^\s\"“”„«»,.:;()/-]+")


class _Guess(NamedTuple):
    slips: int
    typed: str
    meant: str


def respelled(index: SearchIndex, query: Query) -> Query | None:
    """The nearest query that finds something. Quoted words and numbers are left as they are."""
    words = list(dict.fromkeys(_doubtful(query)))
    unknown = [x for x in words if not _count(index, Query(words=x), 1)]
    if len(unknown) > MOST_MISSPELT:
        return None
    if not unknown:  # A slip can make another word, as in "form" for "from".
        doubted = words if 1 < len(words) <= MOST_WORDS_DOUBTED else []
        best = _best(index, query, (x for word in doubted for x in _guesses(index, word, 1)), [])
        return _with(query, {best.typed: best.meant}) if best else None
    mended = query
    while unknown:
        word = unknown.pop()
        slips = 2 if len(word) >= SHORTEST_WITH_TWO_SLIPS else 1
        if best := _best(index, mended, _guesses(index, word, slips), unknown):
            mended = _with(mended, {word: best.meant})
    return mended if mended != query and _count(index, mended, 1) else None


def _doubtful(query: Query) -> Iterator[str]:
    for box in BOXES:
        for group in parse(getattr(query, box) or "").wanted:
            for word in filter(None, (term.word for term in group)):
                if len(word) >= SHORTEST_WORD and not re.search("[0-9+#]", word):
                    yield word


def _guesses(index: SearchIndex, word: str, most_slips: int) -> list[_Guess]:
    """A slip is a letter that is wrong, missing or extra, or two letters swapped."""
    from rapidfuzz import process
    from rapidfuzz.distance import OSA

    known = index.words_of_length(len(word) - most_slips, len(word) + most_slips)
    near = process.extract(word, known, scorer=OSA.distance, score_cutoff=most_slips, limit=None)
    guesses = {_Guess(int(slips), word, meant) for meant, slips, _ in near if slips}
    held = (each for each in sorted(guesses) if index.count(phrase(each.meant), 1))
    return sorted(held, key=lambda x: (x.slips, x.meant[0] != word[0]))[:MOST_GUESSES]


def _best(
    index: SearchIndex, query: Query, guesses: Iterable[_Guess], left_out: list[str]
) -> _Guess | None:
    """The guess with the fewest slips and then the most hits, without the words `left_out`."""
    scored, matching = [], cache(index.ids)
    for guess in guesses:
        # Quoted, so that a guess gets no credit for the longer words that it begins.
        tried = _with(query, dict.fromkeys(left_out, "") | {guess.typed: f' "{guess.meant}" '})
        if hits := _hits(index, tried, matching):
            scored.append((guess.slips, -hits, guess))
    return min(scored)[-1] if scored else None


def _hits(index: SearchIndex, query: Query, matching: Callable[[str], set[int]]) -> int:
    """Up to `ENOUGH_HITS`. The guesses share their other words, so each word is looked up apart."""
    wanted, unwanted = QueryMatcher(index, query).clauses()
    if len(wanted) < 2:
        return _count(index, query, ENOUGH_HITS)
    found = set.intersection(*sorted(map(matching, wanted), key=len))
    return min(len(index.true_among(found.difference(*map(matching, unwanted)))), ENOUGH_HITS)


def _count(index: SearchIndex, query: Query, most: int) -> int:
    match = QueryMatcher(index, query).match()
    return index.count(match, most) if match else 0


def _with(query: Query, changes: Mapping[str, str]) -> Query:
    """The query with some words replaced, and the rest as it was typed."""

    def changed(word: re.Match[str]) -> str:
        return changes.get(" ".join(tokens(word[0])), word[0])

    texts = {box: text[:MOST_CHARACTERS] for box in BOXES if (text := getattr(query, box))}
    return replace(query, **{box: _WORD.sub(changed, text) for box, text in texts.items()})
