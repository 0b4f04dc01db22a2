"""Reading a file of commands, in whichever form its content shows it to be."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from stackroom.commands.lines import Line, unreadable
from stackroom.domain.core import wording
from stackroom.domain.core.messages import Refusal
from stackroom.formats.reading import limits
from stackroom.formats.reading.decks.recognition import Program, program_of
from stackroom.formats.reading.input_file import InputFile, Unreadable
from stackroom.formats.reading.json_lines import is_one_to_a_line, read_json
from stackroom.formats.reading.text import refuse_garbled, text_of, utf8_of, why_garbled

_OPENS_AS_JSON = re.compile(rb"\s*(\{|\[\s*[\[{\]]|\[[ \t]*\n)")
_HAS_JSON_LINE = re.compile(rb'^[ \t]*\{ *"', re.MULTILINE)
_OPENS_AS_EDIFACT = re.compile(r"\s*(UNA\W{2}[.,]|UNB\+)")
# A usage report, or the error that a provider sends in place of one.
_COUNTER_JSON = re.compile(rb'"(Report_Header|Report_Items|[Cc]ode)"\s*:')
_JSON_NAMES = (".json", ".jsonl", ".ndjson")


class Deck(NamedTuple):
    """A card deck. Turning its cards into commands needs the library's current records."""

    file: str
    program: Program
    text: str


class Edifact(NamedTuple):
    """A file of invoices. Matching their lines needs the library's current records."""

    file: str
    text: str


def read_commands(
    source: InputFile,
    command: str | None,
    deck: Program | None,
    mapping: Mapping[str, str],
    *,
    keep_raw: bool,
) -> list[Line] | Deck | Edifact:
    """A file that cannot be read at all gives one refused line."""
    try:
        if deck:
            return Deck(source.name, deck, text_of(source))
        return _read(source, command, mapping, keep_raw)
    except Unreadable as fault:
        return [unreadable(source.name, fault.line, fault.message)]
    finally:
        source.data = b""  # Frees memory for a large batch.


def _read(
    source: InputFile, command: str | None, mapping: Mapping[str, str], keep_raw: bool
) -> list[Line] | Deck | Edifact:
    if re.match(rb"[0-9]{5}[a-z]{3}|=LDR", source.data):
        raise Unreadable(f"this is a MARC file; {wording.verb('import books')} reads those")
    text = None
    if not source.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        data = utf8_of(source, by_line=True)
        if _is_json(data, source.name):
            if mapping:
                raise Unreadable(f"this is JSON, which has no columns for {wording.option('map')}")
            if not is_one_to_a_line(data):
                refuse_garbled(source)
            if _COUNTER_JSON.search(data[:2000]) and b'"type"' not in data[:2000] and not command:
                from stackroom.formats.reading.counter.reader import read_counter_json

                refuse_garbled(source)
                return read_counter_json(source, data)
            lines = read_json(data, source.name, command, keep_raw)
            return _unless_hopeless(_without_garbled(lines, source) if source.garbled else lines)
        text = data.decode()
        if _OPENS_AS_EDIFACT.match(text):
            refuse_garbled(source)
            return Edifact(source.name, text)
        if not command and (program := program_of(text)):
            refuse_garbled(source)
            return Deck(source.name, program, text)
    from stackroom.formats.reading.sheets import read_sheet

    try:
        return _unless_hopeless(read_sheet(source, command, text, mapping))
    except Unreadable:
        from stackroom.formats.reading.counter.reader import read_counter_table

        if usage := read_counter_table(source, text):
            refuse_garbled(source)
            return usage
        raise


def _without_garbled(lines: Iterable[Line], source: InputFile) -> Iterable[Line]:
    for line in lines:
        if line.number in source.garbled:
            yield Line(line.file, line.number, Refusal("invalid", why_garbled()), raw=line.raw)
        else:
            yield line


def _unless_hopeless(lines: Iterable[Line]) -> list[Line]:
    """All the lines, or only the first bad ones of a file that has hardly any others."""
    read, bad = [], []
    for line in lines:
        read.append(line)
        if isinstance(line.command, Refusal):
            bad.append(line)
            if len(bad) >= limits.BAD_LINES and len(bad) > 0.99 * len(read):
                why = (
                    f"{len(bad):,} of the first {len(read):,} lines cannot be read, so nothing is "
                    "taken from this file; mend them, and send the whole file again"
                )
                return [*bad, unreadable(line.file, line.number + 1, why)]
    return read


def is_not_a_table(text: str, name: str) -> bool:
    """Whether it is in one of the forms that only commands come in."""
    is_json = _is_json(text[:10_000].encode(), name)
    return bool(is_json or _OPENS_AS_EDIFACT.match(text) or program_of(text))


def _is_json(data: bytes, name: str) -> bool:
    """True even if its first lines are malformed, so that each is refused separately."""
    return bool(
        _OPENS_AS_JSON.match(data)
        or _HAS_JSON_LINE.search(data[:10_000])
        or name.lower().endswith(_JSON_NAMES)
    )
