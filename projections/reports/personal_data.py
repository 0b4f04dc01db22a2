"""All that is held about a reader, for when they ask."""

from collections.abc import Iterator
from typing import Any

from stackroom.domain.core.fields import NOBODY, Day
from stackroom.domain.core.messages import Event
from stackroom.domain.core.registers import MERGED_INTO
from stackroom.domain.core.shapes import Shape
from stackroom.domain.core.state import State
from stackroom.domain.history.amendments import UNDONE, VERDICTS
from stackroom.domain.history.issued import ReportIssued
from stackroom.domain.people.records import PEOPLE, PersonNumber, SealedEvent
from stackroom.projections.event_values import shown, values_of
from stackroom.projections.names import Namer
from stackroom.projections.reports.declaration import Cut, Options, Report, Row

SOMEONE_ELSE = "another reader"
_OWN_FIELDS = {"code": "card number", "email": "e-mail", "added": "registered"}
_LEFT_OUT = ("serial", "forgotten")


class PersonDataOptions(Options):
    person: PersonNumber


class PersonDataRow(Row):
    part: str
    date: Day | None
    what: str
    details: str | None


class OnlyThem(Namer):
    """Puts entries into words without giving away any other reader."""

    def __init__(self, state: State, serials: list[int]) -> None:
        super().__init__(state)
        self._theirs = serials

    def __call__(self, serial: int, kind: str | None = None) -> str:
        return SOMEONE_ELSE if self.is_someone_else(serial) else super().__call__(serial, kind)

    def plain(self, shape: Shape, value: Any) -> Any:
        is_other = shape.kind == "serial" and value and self.is_someone_else(value)
        return SOMEONE_ELSE if is_other else super().plain(shape, value)

    def is_someone_else(self, serial: int) -> bool:
        is_person = serial == NOBODY or PEOPLE.ever(self._state, serial) is not None
        return is_person and serial not in self._theirs


def person_data(cut: Cut, options: PersonDataOptions) -> Iterator[PersonDataRow]:
    """All that is held about one person: their record, then every entry that names them.

    It is for a reader who asks what the library knows, so it names no other reader. It includes
    records that were merged into theirs, and entries that were undone or corrected.
    """
    person = PEOPLE.holder(cut.known, options.person)
    person = person and PEOPLE.ever(cut.state, person.serial)
    if person is None:
        raise PEOPLE.unknown(cut.state, options.person)
    if cut.state.get(MERGED_INTO, person.serial):
        person = PEOPLE.surviving(cut.state, person.serial)
    for name in person.__struct_fields__:
        if name not in _LEFT_OUT and (value := getattr(person, name)):
            what = _OWN_FIELDS.get(name, name).capitalize()
            yield PersonDataRow(part="Record", date=None, what=what, details=str(value))
    serials = PEOPLE.with_merged(cut.state, person.serial)
    names = OnlyThem(cut.state, serials)
    for position, event in entries_naming(cut, serials):
        what = event.sentence(names) + if_amended(cut.known, position, event)
        details = details_of(event, names)
        yield PersonDataRow(part="Entries", date=event.date, what=what, details=details)


def entries_naming(cut: Cut, serials: list[int]) -> Iterator[tuple[int, Event]]:
    for position in sorted({at for serial in serials for at in cut.log.positions_of(serial)}):
        if position < cut.position and (event := cut.log.event(position)).date <= cut.date:
            yield position, event


def if_amended(state: State, position: int, event: Event) -> str:
    verdict = state.get(VERDICTS, event.replaces or position)
    if verdict is None or verdict.version == position:
        return ""
    return " This was undone." if verdict.version == UNDONE else " This was corrected."


def details_of(event: Event, names: OnlyThem) -> str | None:
    """What the sentence may not say: former details, and their own lines of a list."""
    values = {} if isinstance(event, ReportIssued) else values_of(event, names)
    if isinstance(event, SealedEvent):
        values["person"] = event.details and event.details.number
        told = {name: value for name, value in values.items() if value}
    else:
        told = {
            name: own
            for name, value in values.items()
            if isinstance(value, list) and (own := [x for x in value if _is_their_line(x)])
        }
    return "; ".join(f"{name.replace('_', ' ')}: {shown(x)}" for name, x in told.items()) or None


def _is_their_line(line: object) -> bool:
    return isinstance(line, dict) and line.get("person") not in (None, SOMEONE_ELSE)


REPORTS = [
    Report(
        "person-data",
        "All that is held about a person",
        PersonDataOptions,
        PersonDataRow,
        person_data,
        "--person 12",
        group="part",
        unlinking_changes="anything",
    ),
]
