"""An issued report's options. They are stored as typed, but with serials for people's numbers."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from stackroom.commands.arguments import parse_options
from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.fields import Day
from stackroom.domain.core.shapes import fields_of
from stackroom.domain.core.state import State
from stackroom.domain.history.issued import ReportIssued
from stackroom.domain.people.records import PEOPLE
from stackroom.history.row_differences import canonical
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.names import Namer
from stackroom.projections.reports.declaration import Options, Report
from stackroom.store.log.chain import Generation

Typed = dict[str, str]
People = dict[str, tuple[int, ...]]


def given(options: Mapping[str, Any]) -> dict[str, Any]:
    """Of the options in a report's JSON, those that have a value."""
    return {name: value for name, value in options.items() if value not in (None, [])}


def naming_people(declared: type[Options]) -> set[str]:
    return {field.name for field in fields_of(declared) if field.shape.personal}


def states_at(snapshot: Snapshot, known: Generation, as_of: Day) -> list[State]:
    """Where `Cut.find` looks for a code."""
    return [snapshot.tables.cut(known.position, day) for day in (as_of, Day.max)]


def to_store(snapshot: Snapshot, states: Sequence[State], options: Options) -> tuple[Typed, People]:
    typed, people = Typed(), People()
    for name, value in given(Namer(snapshot.tables).fields(options)).items():
        if name in naming_people(type(options)):
            people[name] = tuple(_serial_of(states, str(code)) for code in _as_list(value))
        else:
            typed[name] = _as_typed(value)
    return typed, people


def from_stored(
    states: Sequence[State], report: Report[Any, Any], typed: Typed, people: People
) -> Options:
    declared: type[Options] = report.options
    lists = {field.name for field in fields_of(declared) if field.shape.kind == "list"}
    values: dict[str, Any] = dict(typed)
    for name, serials in people.items():
        codes = [_code_of(states, serial) for serial in serials]
        values[name] = codes if name in lists else codes[0]
    return parse_options(report, values)


def has_options(snapshot: Snapshot, issued: ReportIssued, options: Mapping[str, Any]) -> bool:
    """Whether these options, as a report's JSON shows them, are those that it was issued with."""
    states = states_at(snapshot, snapshot.generation(issued.generation), issued.as_of)
    left = given(options)
    for name, serials in issued.people.items():
        if [_code_of(states, serial) for serial in serials] != _as_list(left.pop(name, None)):
            return False
    return {name: _as_typed(value) for name, value in left.items()} == issued.options


def _as_list(value: object) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _as_typed(value: object) -> str:
    return value if isinstance(value, str) else canonical(value).decode()


def _serial_of(states: Sequence[State], code: str) -> int:
    for state in states:
        if person := PEOPLE.lookup(state, code):
            return person.serial
    raise UsageError(PEOPLE.unknown(states[0], code).message)


def _code_of(states: Iterable[State], serial: int) -> str:
    found = (state.get(PEOPLE.records, serial) for state in states)
    return next(person.code for person in found if person)
