"""One record with its latest events, as `show` and the web desk present it."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from typing import Any

import msgspec

from stackroom.domain.books.finding import scanned_book
from stackroom.domain.books.records import BOOKS
from stackroom.domain.core.errors import UsageError, nearest, quoted
from stackroom.domain.core.registers import Record, Register
from stackroom.domain.core.state import State
from stackroom.domain.journals.records import Journal
from stackroom.domain.kinds import REGISTERS
from stackroom.domain.people.finding import card_number
from stackroom.domain.people.records import PEOPLE
from stackroom.projections import record_view
from stackroom.projections.amended import Amended, amended, sentence_of
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.names import Namer
from stackroom.store.log.chain import Generation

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
    replaces: int | None
    amended: Amended | None


class Shown(msgspec.Struct, frozen=True):
    kind: str
    title: str
    as_of: str
    generation: int
    record: dict[str, Any]  # JSON values, with other records given by their codes.
    worded: dict[str, Any]  # The same, with their names or titles too.
    events: int
    history: list[Step]  # The latest of those, oldest first.


def show(
    snapshot: Snapshot,
    kind: str,
    code: str,
    known: Generation,
    day: date,
    *,
    latest: int,
    former: int | None,
) -> Shown:
    register = register_of(kind)
    if latest < 0 or (former is not None and former < 1):
        raise UsageError("latest cannot be negative, and former counts from 1")
    with snapshot.state(known, day) as state:
        record = _record(snapshot, state, register, code.strip(), former, day)
        entries = snapshot.tables.index.entries(record.serial)
        trail = [at for at, on in entries if at <= known.position and on <= day.toordinal()]
        names, described = Namer(state, snapshot.tables), register.describe(record)
        worded = record_view.fields(state, record_view.Worded(state), register, record)
        if isinstance(record, Journal):
            # Programs go on reading the status as it was entered; people see that of the day.
            worded["status"] = record.details.status_on(day)
        return Shown(
            kind=register.kind,
            title=described[0].upper() + described[1:],
            as_of=day.isoformat(),
            generation=known.number,
            record=record_view.fields(state, record_view.Coded(state), register, record),
            worded=worded,
            events=len(trail),
            history=[
                _step(snapshot, names, at, known) for at in trail[max(len(trail) - latest, 0) :]
            ],
        )


def kinds_with_code(
    snapshot: Snapshot, kinds: Iterable[str], code: str, known: Generation, day: date
) -> list[str]:
    """Those of these kinds for which `show` would find a record."""
    found = []
    with snapshot.state(known, day) as state:
        for kind in kinds:
            with suppress(UsageError):
                _record(snapshot, state, register_of(kind), code.strip(), None, day)
                found.append(kind)
    return found


def register_of(kind: str) -> Register[Record]:
    if kind not in REGISTERS:
        hint = nearest(kind, REGISTERS) or f"; there are {', '.join(sorted(REGISTERS))}"
        raise UsageError(f"there is no kind of record called {quoted(kind)}{hint}")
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
        raise UsageError(f"there is no {register.noun} {quoted(code)}")
    if former is None:
        then = (
            scanned_book(state, code)
            if register.kind == BOOKS.kind
            else register.lookup(
                state, card_number(state, code) if register.kind == PEOPLE.kind else code
            )
        )
        if then:
            return then
    holder = register.holder(snapshot.tables, code, former)
    if holder is None:
        noun = f"deleted {register.noun} that had the code" if former else register.noun
        raise UsageError(f"there is no {noun} {code}")
    record = register.ever(state, holder.serial)
    if record is None:
        when = f"was added on {holder.added}" if holder.added > day else "was entered later"
        raise UsageError(f"{register.describe(holder)} {when}; look at a later day or generation")
    return record


def _step(snapshot: Snapshot, names: Namer, position: int, known: Generation) -> Step:
    event, generation = snapshot.event(position), snapshot.generation_of(position)
    return Step(
        position=position,
        generation=generation.number,
        date=event.date.isoformat(),
        recorded=generation.label.recorded,
        operator=generation.label.operator,
        type=event.name,
        sentence=sentence_of(snapshot, event, names),
        replaces=event.replaces or None,
        amended=amended(snapshot, position, event, known.position),
    )
