"""Reading the search index at a cut."""

import sqlite3
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import filterfalse
from typing import Any, NamedTuple

import msgspec

from stackroom.projections.search.connections import IndexConnection
from stackroom.projections.search.schema import (
    BETWEEN_FACETS,
    HAS_ENDED,
    WALKS,
    Order,
)
from stackroom.projections.search.stems import Stems

_AT_CUT = (
    "known_from <= :position AND :position < known_until AND first_day <= :day AND :day < end_day"
)
_CHOSEN = (
    "json_each(:ids) CROSS JOIN filing ON filing.id = value CROSS JOIN spans ON spans.id = value"
)
_SPANS_OF = "json_each(:ids) CROSS JOIN spans ON spans.id = value"
_ORDERS: dict[Order, str] = {
    "relevance": "length",  # Of two titles that match equally well, the shorter is the closer.
    "newest": "year DESC, title",
    "oldest": "year IS NULL, year, title",
    "title": "title",
    "author": "author IS NULL, author, title",
    "shelf": "shelf IS NULL, shelf",
}
# With more entries than this, walking an index that is in their order beats sorting them.
MOST_SORTED = 1_500
# More hits than this are checked against a list of the exceptions, which is made once and kept.
MOST_LOOKED_UP = 1_000
_LAST_CHARACTER = "\U0010ffff"


class Found(NamedTuple):
    id: int
    serial: int
    work: int


@dataclass(frozen=True)
class Conditions:
    """What an entry must meet. `match` is in FTS5's query language."""

    match: str | None = None
    shelf: str | None = None  # The start of a shelf key.
    first_year: int | None = None
    last_year: int | None = None
    without_serials: Collection[int] = ()


@dataclass(frozen=True)
class SearchIndex:
    """The index at a cut."""

    connection: IndexConnection
    position: int
    day: int
    _stems: Stems = field(default_factory=Stems)
    _forms: dict[str, dict[str, list[str]]] = field(default_factory=dict)

    def meeting(self, wanted: Conditions) -> set[int]:
        """The ids of the entries that meet some conditions."""
        if wanted.match and wanted == Conditions(match=wanted.match):
            return self.true_among(self.ids(wanted.match))
        source, tests = "spans", [_AT_CUT]
        if wanted.match:
            source = "text(:match) CROSS JOIN spans ON id = text.rowid"
        if wanted.shelf is not None:
            # The plus keeps SQLite from running the text search once for each book on the shelves.
            tests.append(
                f"{'+' if wanted.match else ''}id IN "
                "(SELECT id FROM filing WHERE shelf >= :shelf AND shelf < :shelf || :last)"
            )
        if wanted.first_year is not None:
            tests.append("year >= :first_year")
        if wanted.last_year is not None:
            tests.append("year <= :last_year")
        if wanted.without_serials:
            tests.append("serial NOT IN (SELECT value FROM json_each(:serials))")
        return self._numbers(
            f"SELECT json_group_array(id) FROM {source} WHERE {' AND '.join(tests)}",
            **vars(wanted),
            serials=_json(wanted.without_serials),
            last=_LAST_CHARACTER,
        )

    def ids(self, match: str) -> set[int]:
        """The entries that match, whether or not they hold at the cut."""
        return self._numbers("SELECT json_group_array(rowid) FROM text(:match)", match=match)

    def true_among(self, ids: set[int]) -> set[int]:
        """Those that hold at the cut. This may change the set that it is given."""
        if len(ids) > MOST_LOOKED_UP:
            ids -= self._untrue()
            return ids
        sql = f"SELECT json_group_array(spans.id) FROM {_SPANS_OF} WHERE {_AT_CUT}"
        return self._numbers(sql, ids=_json(ids))

    def count_works(self, ids: set[int]) -> int:
        """How many titles these entries are of."""
        if len(ids) <= MOST_LOOKED_UP:
            sql = f"SELECT json_group_array(work) FROM {_SPANS_OF}"
            return len(self._numbers(sql, ids=_json(ids)))
        shared = self.connection.remember("shared works", self._shared_works)
        sharing = shared.keys() & ids
        return len(ids) - len(sharing) + len({shared[id] for id in sharing})

    def count(self, match: str, most: int) -> int:
        hits = f"SELECT 1 FROM text(:match) CROSS JOIN spans ON id = text.rowid WHERE {_AT_CUT}"
        found = self._run(f"SELECT count(*) FROM ({hits} LIMIT :most)", match=match, most=most)
        return int(found.fetchone()[0])

    def in_order(self, ids: Collection[int], order: Order) -> Iterator[Found]:
        chosen: bytearray | str
        if len(ids) > MOST_SORTED:
            walked, chosen = WALKS[order][0], self._flags(ids)
            source = (
                f"{walked} INDEXED BY in_{order}_order "
                f"CROSS JOIN {'spans' if walked == 'filing' else 'filing'} USING (id) "
                f"WHERE substr(:ids, {walked}.id + 1, 1) = x'01'"
            )
        else:
            source, chosen = _CHOSEN, _json(ids)
        sql = f"SELECT spans.id, serial, work FROM {source} ORDER BY {_ORDERS[order]}, work, serial"
        return map(Found._make, self._run(sql, ids=chosen))

    def serials(self, match: str) -> list[int]:
        sql = f"SELECT serial FROM text(:match) CROSS JOIN spans ON id = text.rowid WHERE {_AT_CUT}"
        return [serial for (serial,) in self._run(sql, match=match)]

    def serials_of(self, ids: Collection[int]) -> set[int]:
        return self._numbers(f"SELECT json_group_array(serial) FROM {_SPANS_OF}", ids=_json(ids))

    def shelved(self, first: str, last: str, *, without: str) -> list[int]:
        """The entries in shelf order, from a shelf key to the last that begins with another."""
        sql = (
            "SELECT json_group_array(id) FROM (SELECT id FROM filing INDEXED BY by_shelf "
            "WHERE shelf >= :first AND shelf < :last ORDER BY shelf)"
        )

        def filed() -> list[int]:
            found = self._run(sql, first=first, last=last + _LAST_CHARACTER).fetchone()[0]
            return msgspec.json.decode(found, type=list[int])

        def listed() -> list[int]:
            left_out = self.ids(without) | self._untrue()
            every = self.connection.remember(("filed", first, last), filed)
            return list(filterfalse(left_out.__contains__, every))

        return self.connection.remember(("shelved", first, last, without, self._cut()), listed)

    def with_ties(self, shelved: list[int], start: int, stop: int) -> tuple[int, int]:
        """A range of `shelved`, widened to take in all that share a shelf key with its ends."""

        def shelf(id: int) -> str:
            return str(self._run("SELECT shelf FROM filing WHERE id = :id", id=id).fetchone()[0])

        return (
            bisect_left(shelved, shelf(shelved[start]), key=shelf),
            bisect_right(shelved, shelf(shelved[stop - 1]), key=shelf),
        )

    def facets(self, ids: Collection[int]) -> Iterator[tuple[int, int, list[str]]]:
        """Each entry's serial, work and facets, which are written like `subject:France`."""
        rows = self._run(f"SELECT serial, work, facets FROM {_CHOSEN}", ids=_json(ids))
        return ((serial, work, facets.split(BETWEEN_FACETS)) for serial, work, facets in rows)

    def along_the_shelf(self, shelf: str, *, backwards: bool) -> Iterator[Found]:
        """The entries from a shelf key onwards, or those before it."""
        side, way = ("<", "DESC") if backwards else (">=", "ASC")
        return self._filed(f"shelf {side} :shelf", f"shelf {way}, filing.id {way}", shelf=shelf)

    def latest_arrivals(self) -> Iterator[Found]:
        return self._filed("arrived IS NOT NULL", "arrived DESC, filing.id DESC")

    def forms(self, word: str) -> dict[str, list[str]]:
        """By stemmer: the other words with the same stem, from the records in its language."""
        if word not in self._forms:
            stemmers = self.connection.remember("stemmers", self._stemmers)
            stems = {stemmer: self._stems.of(word, stemmer) for stemmer in stemmers}
            found = self._forms[word] = {stemmer: [] for stemmer in stemmers}
            sql = (
                "SELECT word, stemmer, stem FROM json_each(:stems) "
                "CROSS JOIN vocabulary ON stem = value"
            )
            for form, stemmer, stem in self._run(sql, stems=_json(set(stems.values()))):
                if stem == stems[stemmer] and form != word:
                    found[stemmer].append(form)
        return self._forms[word]

    def words_of_length(self, least: int, most: int) -> list[str]:
        sql = "SELECT group_concat(word, ' ') FROM vocabulary WHERE length BETWEEN :least AND :most"
        return (self._run(sql, least=least, most=most).fetchone()[0] or "").split()

    def _filed(self, test: str, order: str, **values: object) -> Iterator[Found]:
        rows = self._run(
            "SELECT filing.id, serial, work FROM filing CROSS JOIN spans USING (id) "
            f"WHERE {test} AND {_AT_CUT} ORDER BY {order}",
            **values,
        )
        return map(Found._make, rows)

    def _stemmers(self) -> list[str]:
        return [stemmer for (stemmer,) in self._run("SELECT stemmer FROM stemmers")]

    def _flags(self, ids: Collection[int]) -> bytearray:
        """A byte for each entry, which SQLite can test without calling back into Python."""
        flags = bytearray(self._run("SELECT max(id) + 1 FROM spans").fetchone()[0])
        for id in ids:
            flags[id] = 1
        return flags

    def _untrue(self) -> set[int]:
        """The entries that do not hold at the cut. For today they are few."""
        if self.position < self._reached():
            found = f"SELECT id FROM spans WHERE NOT ({_AT_CUT})"
        else:
            found = (
                f"SELECT id FROM spans INDEXED BY ended WHERE {HAS_ENDED} AND NOT ({_AT_CUT}) "
                "UNION ALL SELECT id FROM spans WHERE first_day > :day"
            )
        sql = f"SELECT json_group_array(id) FROM ({found})"
        return self.connection.remember(("untrue", self._cut()), partial(self._numbers, sql))

    def _cut(self) -> tuple[int, int]:
        """It is the same after a loan, which changes no entry."""
        return min(self.position, self._reached()), self.day

    def _reached(self) -> int:
        return int(self._run("SELECT position FROM reached").fetchone()[0])

    def _shared_works(self) -> dict[int, int]:
        """By id, the work of each entry whose work has a copy or a volume besides its first."""
        sql = "SELECT id, work FROM spans WHERE serial != work"
        others: dict[int, int] = dict(self._run(sql))
        sql = "SELECT spans.id, work FROM json_each(:works) CROSS JOIN spans ON serial = value"
        return others | dict(self._run(sql, works=_json(set(others.values()))))

    def _numbers(self, sql: str, **values: Any) -> set[int]:
        """One JSON array is several times quicker to fetch than a row for each number."""
        return msgspec.json.decode(self._run(sql, **values).fetchone()[0], type=set[int])

    def _run(self, sql: str, **values: Any) -> sqlite3.Cursor:
        return self.connection.run(sql, {"position": self.position, "day": self.day, **values})


def _json(values: Collection[int] | Collection[str]) -> str:
    return msgspec.json.encode(sorted(values)).decode()
