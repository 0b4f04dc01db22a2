"""Searching the catalogue, and looking at one record."""

from datetime import date
from functools import cached_property
from typing import Any

import msgspec

from stackroom.commands.api.base import DateLike, Opened, optional_date
from stackroom.commands.errors import UsageError, nearest
from stackroom.commands.listing import Listing, columns_of
from stackroom.commands.reporting import resolve_cut
from stackroom.commands.values import parse_struct, shown
from stackroom.domain.books.finding import lookup_book
from stackroom.domain.books.records import BOOKS
from stackroom.domain.library import identity
from stackroom.domain.messages import Refusal
from stackroom.domain.registers import REGISTERS, Record, Register
from stackroom.domain.state import State
from stackroom.projections import record_view
from stackroom.projections.names import Namer
from stackroom.projections.search.hits import Hit, hit
from stackroom.projections.search.ranking import Query
from stackroom.projections.search.searcher import Searcher
from stackroom.projections.snapshot import Snapshot

LONGEST_CODE = 100


class Step(msgspec.Struct, frozen=True):
    """An event of a record's history; the audit trail has the rest of it."""

    position: int
    generation: int
    date: str
    recorded: str
    operator: str
    type: str
    sentence: str


class Shown(msgspec.Struct, frozen=True):
    kind: str
    title: str
    as_of: str
    generation: int
    record: dict[str, Any]  # JSON values, with other records given by their codes.
    worded: dict[str, Any]  # The same, with their names or titles too.
    events: int
    history: list[Step]  # The latest of those, oldest first.


class Finding(Opened):
    @cached_property
    def _searcher(self) -> Searcher:
        return Searcher(self.path, self._workspace.progress)

    def search(
        self,
        words: str | None = None,
        *,
        author: str | None = None,
        title: str | None = None,
        subject: str | None = None,
        isbn: str | None = None,
        call_number: str | None = None,
        limit: int = 20,
        as_of: DateLike | None = None,
        generation: int | None = None,
    ) -> Listing:
        """The copies of books, and the journals, that match everything given, best first.

        The result's `extra["total"]` counts those beyond the limit too.
        """
        query = _query(words, author, title, subject, isbn, call_number)
        if limit < 1:
            raise UsageError(f"limit must be at least 1, not {limit}")
        asked = optional_date(as_of, "as_of")

        def look(snapshot: Snapshot) -> Listing:
            known, day = resolve_cut(snapshot, asked, generation)
            with snapshot.state(known, day) as state:
                total, best = self._searcher.search(
                    snapshot, state, known.position, day, query, limit
                )
                names = Namer(state)
                return Listing(
                    title="Search" if total == len(best) else f"Search: best {limit} of {total:,}",
                    columns=columns_of(Hit),
                    rows=[names.fields(hit(state, serial)) for serial in best],
                    options=names.fields(query),
                    as_of=day.isoformat(),
                    generation=known.number,
                    library=identity(state).name,
                    extra={"as_of": day.isoformat(), "generation": known.number, "total": total},
                )

        return self._workspace.read(look)

    def show(
        self,
        kind: str,
        code: str,
        *,
        latest: int = 10,
        former: int | None = None,
        as_of: DateLike | None = None,
        generation: int | None = None,
    ) -> Shown:
        """A record and its latest events: `show("book", "7")`. `former` counts deleted holders."""
        register, asked = _register(kind), optional_date(as_of, "as_of")
        if latest < 0 or (former is not None and former < 1):
            raise UsageError("latest cannot be negative, and former counts from 1")

        def look(snapshot: Snapshot) -> Shown:
            known, day = resolve_cut(snapshot, asked, generation)
            with snapshot.state(known, day) as state:
                record = _record(snapshot, state, register, str(code).strip(), former, day)
                entries = snapshot.tables.index.entries(record.serial)
                trail = [at for at, on in entries if at <= known.position and on <= day.toordinal()]
                names, described = Namer(state), register.describe(record)
                return Shown(
                    register.kind,
                    described[0].upper() + described[1:],
                    day.isoformat(),
                    known.number,
                    record_view.fields(state, record_view.Coded(state), register, record),
                    record_view.fields(state, record_view.Worded(state), register, record),
                    len(trail),
                    [_step(snapshot, names, at) for at in trail[max(len(trail) - latest, 0) :]],
                )

        return self._workspace.read(look)


def _query(*texts: str | None) -> Query:
    try:
        query = parse_struct(Query, dict(zip(Query.__struct_fields__, texts, strict=True)))
    except Refusal as refusal:
        raise UsageError(refusal.message) from None
    if query == Query():
        raise UsageError("give some words, or an author, title, subject, ISBN or call number")
    return query


def _register(kind: str) -> Register[Record]:
    if kind not in REGISTERS:
        hint = nearest(kind, REGISTERS) or f"; there are {', '.join(sorted(REGISTERS))}"
        raise UsageError(f"there is no kind of record called {shown(kind)}{hint}")
    return REGISTERS[kind]


def _record(
    snapshot: Snapshot,
    state: State,
    register: Register[Record],
    code: str,
    former: int | None,
    day: date,
) -> Record:
    """The one with this code at the cut, else the one that has or last had it, as it then was."""
    if not code.isprintable() or not 0 < len(code) <= LONGEST_CODE:
        raise UsageError(f"there is no {register.noun} {shown(code)}")
    if former is None:
        then = (
            lookup_book(state, code)
            if register.kind == BOOKS.kind
            else register.lookup(state, code)
        )
        if then:
            return then
    holder = register.holder(snapshot.tables, code, former)
    if holder is None:
        raise UsageError(f"there is no {'such former ' if former else ''}{register.noun} {code}")
    record = state.get(register.records, holder.serial)
    if record is None:
        when = f"was added on {holder.added}" if holder.added > day else "was entered later"
        raise UsageError(f"{register.describe(holder)} {when}; look at a later day or generation")
    return record


def _step(snapshot: Snapshot, names: Namer, position: int) -> Step:
    event, generation = snapshot.event(position), snapshot.generation_of(position)
    when = event.date.isoformat(), generation.label.recorded, generation.label.operator
    return Step(position, generation.number, *when, event.name, event.sentence(names))
