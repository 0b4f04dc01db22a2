"""Binary MARC (ISO 2709). Terminators are trusted above lengths, which are often wrong."""

import re
import struct
from codecs import BOM_UTF8
from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

from pymarc import Field

from stackroom.domain.core import wording
from stackroom.formats.reading import limits
from stackroom.formats.reading.input_file import InputFile
from stackroom.formats.reading.marc.iso5426 import decode_iso5426
from stackroom.formats.reading.marc.marc8 import LOST, decode_marc8
from stackroom.formats.reading.marc.records import (
    Read,
    data_field,
    is_control,
    record_of,
    subfields_in,
)
from stackroom.formats.reading.marc.regular import regular_fields, regular_json
from stackroom.store.spool import in_parts

END_OF_RECORD, END_OF_FIELD, LEADER = b"\x1d", b"\x1e", 24
_BETWEEN_RECORDS = b"\x1d \t\n\r\f\v\x00\x1a"
# Each entry has a field's tag, its length and where it starts.
_DIRECTORY = re.compile(b"(?:[ -~]{3}[0-9]{9})++")
# Where a record's terminator is missing, the next one's leader follows its last field.
_UNENDED = re.compile(rb"(?<=\x1e)(?=[0-9]{5}[a-z]{3}[ a]{2}22[0-9]{5}...45[0 ]{2}[0-9]{12})")


Numbered: TypeAlias = tuple[int, bytes]  # A record's place in its file, from 1, and its bytes.


def read_binary(source: InputFile) -> Iterator[Read]:
    return read_records(source, split_records(in_parts(source.data)))


def split_records(parts: Iterable[bytes]) -> Iterator[Numbered]:
    """The records of a file, which may have been cut into parts anywhere."""
    trimmed = (each.lstrip(_BETWEEN_RECORDS) for each in _terminated(parts))
    return enumerate((record for each in trimmed if each for record in _separated(each)), 1)


def has_holdings_records(data: bytes) -> bool:
    kinds = (record[6:7] for _, record in split_records(in_parts(data)))
    return not {b"u", b"v", b"x", b"y"}.isdisjoint(kinds)


def read_records(source: InputFile, records: Iterable[Numbered]) -> Iterator[Read]:
    for number, data in records:
        raw = (data.rstrip(END_OF_RECORD) + END_OF_RECORD).decode("ascii", "surrogateescape")
        try:
            tags, contents, warnings = _parts(data)
        except ValueError as error:
            yield Read(number, f"this record cannot be read: {error}", raw)
            continue
        if data[:5] != b"%05d" % len(data):
            message = f"some records, such as no. {number}, give a wrong length for themselves"
            source.warn(f"{message}; they were read by their terminators", "lengths")
        decode = _unimarc_decoder(data, tags, contents, source) or _decoder(data, number, source)
        texts = list(map(decode, contents))
        if not data.isascii():
            texts = [x if x.isascii() else _undo_double_encoding(x, number, source) for x in texts]
        if LOST in "".join(texts) and LOST.encode() not in data:
            spoilt = (tag for tag, text in zip(tags, texts, strict=True) if LOST in text)
            warnings += (
                f"field {', '.join(spoilt)} has bytes that spell nothing, now {LOST}; "
                f"if many records do, name the file's {wording.option('encoding')}",
            )
        record = record_of(data[:LEADER].decode("latin-1"), ())
        marc = regular_json(str(record.leader), tags, texts)
        record.fields = regular_fields(tags, texts) if marc else [*map(_field, tags, texts)]
        yield Read(number, record, raw, warnings, marc=marc)


def _terminated(parts: Iterable[bytes]) -> Iterator[bytes]:
    """The file cut after each terminator."""
    begun: list[bytes] = []
    for number, part in enumerate(parts):
        *ended, rest = (part if number else part.removeprefix(BOM_UTF8)).split(END_OF_RECORD)
        for each in ended:
            yield b"".join([*begun, each, END_OF_RECORD])
            begun.clear()
        begun.append(rest)
    yield b"".join(begun)


def _separated(data: bytes) -> list[bytes]:
    return [data] if data[:5] == b"%05d" % len(data) else _UNENDED.split(data)


def _parts(data: bytes) -> tuple[list[str], list[bytes], tuple[str, ...]]:
    """The fields' tags, their contents, and any warning."""
    if len(data) > limits.LINE_BYTES:
        raise ValueError(f"it is over {limits.in_words(limits.LINE_BYTES)} long")
    directory, _, body = data[LEADER:].removesuffix(END_OF_RECORD).partition(END_OF_FIELD)
    if not _DIRECTORY.fullmatch(directory):
        raise ValueError("its directory of fields is damaged; export it again")
    columns = struct.unpack("3s4x5s" * (len(directory) // 12), directory)
    tags, starts = [*map(bytes.decode, columns[::2])], [*columns[1::2]]
    contents = body.split(END_OF_FIELD)
    if not contents[-1].strip() or not data.endswith(END_OF_RECORD):
        contents.pop()
    warnings: tuple[str, ...] = ()
    if len(contents) > len(tags):
        contents = _rejoined(contents, _sizes(directory))
        warnings = ("this record has stray field terminators and was pieced together; check it",)
    if len(contents) != len(tags):
        raise ValueError(
            f"it lists {len(tags)} fields and holds {len(contents)}, so it is cut short or "
            "damaged; export it again"
        )
    if sorted(starts) != starts:  # The fields may be stored in another order.
        stored = sorted(range(len(tags)), key=starts.__getitem__)
        pairs = list(zip(stored, contents, strict=True))
        sizes = _sizes(directory)
        if all(sizes[place] == len(content) + 1 for place, content in pairs):
            contents = [content for _, content in sorted(pairs)]
    return tags, contents, warnings


def _sizes(directory: bytes) -> list[int]:
    return [int(directory[at + 3 : at + 7]) for at in range(0, len(directory), 12)]


def _rejoined(pieces: list[bytes], sizes: list[int]) -> list[bytes]:
    """Pieces that fit one entry of the directory are one field, if it counts characters."""
    left, contents = pieces[::-1], []
    for size in sizes:
        if not left:
            return pieces
        field = [left.pop()]
        while left and len(b" ".join([*field, left[-1]]).decode(errors="replace")) < size:
            field.append(left.pop())
        contents.append(b"".join([*field[:1], *(each.lstrip(b" ") for each in field[1:])]))
    return contents + left


def _undo_double_encoding(text: str, number: int, source: InputFile) -> str:
    """UTF-8 that was once taken for Latin-1 and encoded again reads `CafÃ©`."""
    while not text.isascii():
        try:
            text = text.encode("latin-1").decode()
        except UnicodeError:
            break
        message = f"some records, such as no. {number}, had their accents encoded twice"
        source.warn(f"{message}; that was undone", "twice")
    return text


def _unimarc_decoder(
    data: bytes, tags: list[str], contents: list[bytes], source: InputFile
) -> Callable[[bytes], str] | None:
    """UNIMARC is never MARC-8. It names its character sets in field 100, often wrongly."""
    if "245" in tags or "200" not in tags or source.hints.encoding:
        return None
    fields = dict(zip(tags, contents, strict=True))
    is_unicode = data.decode(errors="replace").count(LOST) == data.count(LOST.encode())
    if not is_unicode and fields.get("100", b"")[32:34] == b"03":
        return decode_iso5426
    return lambda content: content.decode(errors="replace")


def _decoder(data: bytes, number: int, source: InputFile) -> Callable[[bytes], str]:
    if encoding := source.hints.encoding:
        return lambda content: _named(content, encoding)
    says_unicode = data[9:10] == b"a"
    if data.isascii():
        is_plain = b"\x1b" not in data and (says_unicode or b"&#x" not in data)
        return bytes.decode if is_plain else decode_marc8
    salvaged = data.decode(errors="replace")
    if says_unicode and LOST not in salvaged:
        return bytes.decode
    faults = salvaged.count(LOST) - data.count(LOST.encode())
    accents = len(salvaged) - len(salvaged.encode("ascii", "ignore")) - faults
    is_unicode = not faults or (says_unicode and accents >= faults)
    if is_unicode != says_unicode:
        said, held = ("MARC-8", "UTF-8") if is_unicode else ("UTF-8", "MARC-8")
        source.warn(
            f"some records, such as no. {number}, are marked {said} but hold {held}, "
            "and were read as that",
            said,
        )
    return (lambda content: content.decode(errors="replace")) if is_unicode else decode_marc8


def _named(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding, "replace").encode(errors="replace").decode()
    except UnicodeError:
        return LOST


def _field(tag: str, text: str) -> Field:
    if is_control(tag):
        return Field(tag, data=text)
    indicators = text.partition("\x1f")[0]
    if len(indicators) > 2:
        text = f"{text[:2]}\x1fa{text[2:]}"  # Text with no code before it would otherwise be lost.
    return data_field(tag, indicators, subfields_in(text))
