"""Subjects and series, which a file gives in words and a command by their codes."""

from collections.abc import Generator, Iterable, Iterator
from itertools import chain, repeat

from stackroom.commands.values import parse_struct
from stackroom.domain.books.fields import SeriesEntry
from stackroom.domain.books.finding import heading_key, heading_named
from stackroom.domain.books.headings import AddSeries, AddSubject
from stackroom.domain.books.records import SERIES, SUBJECTS, Heading
from stackroom.domain.core.messages import Command, Refusal
from stackroom.domain.core.registers import Register, new_serial
from stackroom.domain.core.state import State
from stackroom.formats.reading.imports.entries import ImportEntry, Values


def take_headings(entry: ImportEntry) -> Values:
    """Remove and return the entry's subjects as texts, and its series with their numbering."""
    given = entry.values
    values: Values = {}
    numbering = given.pop("series_numbering", None)
    if "subjects" in given:
        subjects = _tidy(entry, given.pop("subjects") or ())
        values["subjects"] = tuple(dict.fromkeys(filter(None, subjects)))
    if "series" in given:
        numbers = chain(_tidy(entry, numbering or ()), repeat(None))
        series = zip(_tidy(entry, given.pop("series") or ()), numbers, strict=False)
        values["series"] = tuple(dict.fromkeys(each for each in series if each[0]))
    return values


class Headings:
    def __init__(self, state: State) -> None:
        self._state = state
        self._codes: dict[tuple[str, str], str] = {}

    def coded(self, values: Values) -> Generator[Command, None, Values]:
        """Replace headings by their codes, adding those that the library lacks."""
        coded = dict(values)
        if values.get("subjects"):
            coded["subjects"] = ()
            for heading in values["subjects"]:
                coded["subjects"] += ((yield from self._code(SUBJECTS, heading)),)
        if values.get("series"):
            coded["series"] = ()
            for heading, numbering in values["series"]:
                code = yield from self._code(SERIES, heading)
                coded["series"] += (SeriesEntry(code, numbering),)
        return coded

    def _code(self, register: Register[Heading], heading: str) -> Generator[Command, None, str]:
        if (key := (register.kind, heading)) not in self._codes:
            if not (found := heading_named(self._state, register, heading)):
                serial = new_serial(self._state)
                yield AddSubject(heading) if register is SUBJECTS else AddSeries(heading)
                found = self._state.get(register.records, serial)
            if not found:
                raise Refusal("invalid", f"the book is left out, for want of its heading {heading}")
            self._codes[key] = found.code
        return self._codes[key]


def _tidy(entry: ImportEntry, texts: Iterable[str] | str) -> Iterator[str | None]:
    for text in [texts] if isinstance(texts, str) else texts:
        try:
            yield parse_struct(AddSubject, {"heading": text}).heading if text else None
        except Refusal as refusal:
            entry.warnings.append(f"a {refusal.message}; the record is taken without it")
            yield None


def comparable(name: str, value: object) -> object:
    """Headings are the same whatever their case and closing stop."""
    if not isinstance(value, tuple):
        return value
    if name == "subjects":
        return tuple(dict.fromkeys(map(heading_key, value))) or None
    if name == "series":
        return tuple(dict.fromkeys((heading_key(text), number) for text, number in value)) or None
    return value or None
