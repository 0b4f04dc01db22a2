"""One record of any kind, as plain values."""

from typing import Any

import msgspec

from stackroom.domain.books.annotations import annotations_of
from stackroom.domain.books.finding import copies_of
from stackroom.domain.books.records import Book
from stackroom.domain.circulation.records import LOANS
from stackroom.domain.core.fields import PersonRef
from stackroom.domain.core.registers import Record, Register
from stackroom.domain.core.shapes import Shape, fields_of
from stackroom.domain.core.state import State, Value
from stackroom.domain.journals.patterns import PATTERNS, Pattern
from stackroom.domain.journals.records import BACK_VOLUMES, DISTRIBUTIONS, Journal, Period, Run
from stackroom.domain.orders.charge_records import Voucher
from stackroom.domain.people.records import PEOPLE
from stackroom.projections.names import Namer
from stackroom.projections.search.hits import availability

# Kept for the rules, and meaning nothing to a reader.
_INTERNAL = {"serial", "work", "moved", "former_copies", "charge", "charges", "opening"}


class Coded(Namer):
    """Gives a record that another names by its code."""

    def fields(self, struct: msgspec.Struct) -> dict[str, Any]:
        values = super().fields(struct)
        return {name: value for name, value in values.items() if name not in _INTERNAL}


class Worded(Coded):
    """Gives a record that another names as `101 (Neutrons)`, and labels a part's fields."""

    def plain(self, shape: Shape, value: Any) -> Any:
        plain = super().plain(shape, value)
        if plain is None:
            return None
        match shape:
            case Shape(kind="serial", of=str(kind)):
                return self(value, kind).removeprefix(f"{kind.replace('-', ' ')} ")
            case Shape(kind="struct"):
                filled = (pair for pair in plain.items() if pair[1] not in (None, False, [], {}))
                return ", ".join(f"{name.replace('_', ' ')} {each}" for name, each in filled)
            case Shape(kind="list", item=Shape(kind=item)):
                separator = "\n" if item in ("struct", "text") else "; "
                return separator.join(str(each) for each in plain if each is not None) or None
        return plain


def fields(
    state: State, names: Coded, register: Register[Record], record: Record
) -> dict[str, Any]:
    """Its code, then its fields with those of its parts among them, then its dates."""
    values = _flattened(names, record)
    code, dates = values.pop("code"), {name: values.pop(name) for name in ("added", "deleted")}
    derived = {}
    if isinstance(record, Book) and not record.deleted:
        derived = _flattened(names, annotations_of(state, record.work)) | _standing(state, record)
    elif isinstance(record, Journal):
        derived = _flattened(names, _journal_parts(state, record))
    elif isinstance(record, Voucher):
        derived = {"status": record.status}
    return {register.field: code} | values | derived | dates


def _flattened(names: Namer, struct: msgspec.Struct) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for field in fields_of(type(struct)):
        value = getattr(struct, field.name)
        if field.shape.kind == "struct" and not field.shape.nullable:
            values |= _flattened(names, value)
        elif field.name not in _INTERNAL:
            values[field.name] = names.plain(field.shape, value)
    return values


def _standing(state: State, book: Book) -> dict[str, Any]:
    loan = state.get(LOANS, book.serial)
    return {
        "availability": availability(state, book),
        "borrower": PEOPLE.get(state, loan.person).code if loan and loan.person else None,
        "due": loan.due.isoformat() if loan else None,
        "other_copies": [
            each.code for each in copies_of(state, book.work) if each != book and each.copy.exists
        ],
    }


class _Route(Value):
    copy: int
    people: tuple[PersonRef, ...]
    departmental: bool


class _JournalParts(Value):
    """What has commands of its own, and so is kept beside the journal's record."""

    periods: tuple[Period, ...]
    patterns: tuple[Pattern, ...]
    distributions: tuple[_Route, ...]
    back_volumes: tuple[Run, ...]


def _journal_parts(state: State, journal: Journal) -> _JournalParts:
    routes = tuple(
        _Route(
            copy=copy,
            people=tuple(person.serial for person in each.readers(state)),
            departmental=each.departmental,
        )
        for (_, copy), each in state.scan(DISTRIBUTIONS, journal.serial)
    )
    patterns, runs = state.get(PATTERNS, journal.serial), state.get(BACK_VOLUMES, journal.serial)
    return _JournalParts(
        periods=journal.subscription(state).periods,
        patterns=patterns or (),
        distributions=routes,
        back_volumes=runs or (),
    )
