"""The whole log as JSON Lines, and back, byte for byte. docs/format.md describes the lines."""

import gzip
import hashlib
import zlib
from collections.abc import Iterable, Iterator
from functools import partial
from io import BufferedReader
from typing import Any

import msgspec
from msgspec import UNSET, Raw, UnsetType
from msgspec.structs import asdict

from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError
from stackroom.history.copy_source import CopySource
from stackroom.history.statements import Signed
from stackroom.projections.dispatch import EVENTS
from stackroom.projections.engine.unlinkings import UNLINK
from stackroom.store.errors import Damaged, TooNew
from stackroom.store.log.chain import GENERATION, HASH_BYTES, Generation, Stored, checked
from stackroom.store.log.keys import unseal
from stackroom.store.log.link_keys import key_serial, open_links

FORMAT = 1
GZIP_MAGIC = b"\x1f\x8b"
LONGEST_HEADER = 4000
LONGEST_LINE = 256 * 1024**2  # Enough for the undoing of a million entries.

_unpack = msgspec.msgpack.Decoder().decode
_to_json, _from_json = msgspec.json.Encoder().encode, msgspec.json.Decoder().decode


class Header(msgspec.Struct, frozen=True):
    """The first line. It says where the log ends, so that a file cut short is noticed."""

    stackroom_events: int
    generation: int = 0
    position: int = 0
    hash: str = ""


class SignedHeader(Header, frozen=True):
    """The first line of a backup. The statement's digest covers all the lines after it."""

    statement: str = ""
    signature: str = ""


class ArchiveLine(
    msgspec.Struct, kw_only=True, omit_defaults=True, forbid_unknown_fields=True, gc=False
):
    """`data` and `details` are there to be read. They say again what `stored` says."""

    position: int
    generation: int
    type: str
    data: Raw = Raw()
    details: dict[str, Any] | UnsetType | None = UNSET
    key: bytes | UnsetType | None = UNSET  # Opens the sealed details; null if it was destroyed.
    # Opens the sealed links, on the first line that needs it; null if it was destroyed.
    link_key: bytes | UnsetType | None = UNSET
    stored: bytes


_read_entry = msgspec.json.Decoder(ArchiveLine).decode


def sealed_for(stored: Stored) -> int | None:
    """The person under whose key an event's details are sealed, if it has any."""
    is_sealed = stored.topic in EVENTS and EVENTS[stored.topic].sealed
    fields = _unpack(stored.state) if is_sealed else {}
    return int(fields["person"]) if "details" in fields else None


def sealed_links(stored: Stored) -> bytes | None:
    """An event's links, or those that an unlinking kept, if they are sealed."""
    name = "kept_links" if stored.topic == UNLINK else "sealed_links"
    may_have = name.encode() in stored.state and stored.topic != GENERATION  # Spares decoding.
    return _unpack(stored.state).get(name) if may_have else None


def keys_for(stored: Stored) -> Iterator[int]:
    """The serials of the keys that an event is sealed with."""
    if (person := sealed_for(stored)) is not None:
        yield person
    if links := sealed_links(stored):
        yield key_serial(links)


def first_line(head: Generation, signed: Signed | None = None) -> bytes:
    header = Header(
        stackroom_events=FORMAT,
        generation=head.number,
        position=head.position,
        hash=head.hash.hex(),
    )
    return _to_json(asdict(header) | (asdict(signed) if signed else {})) + b"\n"


def lines(
    source: CopySource, log: Iterable[Stored], *, readable: bool, anonymous: bool
) -> Iterator[bytes]:
    """All but the first."""
    number, given = 0, set[int]()
    for each in log:
        entry = ArchiveLine(
            position=each.position, generation=number, type=each.topic, stored=each.state
        )
        if readable:
            entry.data = Raw(_data(each))
        if (person := sealed_for(each)) is not None:
            entry.key = None if anonymous else source.key(person)
            entry.details = _opened(each, entry.key) if readable else UNSET
        if (links := sealed_links(each)) and (serial := key_serial(links)) not in given:
            entry.link_key = source.key(serial)
            given.add(serial)
        number += each.topic == GENERATION
        yield _to_json(entry) + b"\n"


class Reader:
    """Gives a file's events as they were stored, and gathers the keys on the way."""

    def __init__(self, file: BufferedReader, name: str) -> None:
        self.keys: dict[int, bytes | None] = {}
        self.digest = hashlib.sha256()  # Of the lines read so far, without the first.
        self._name = name
        self._file = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == GZIP_MAGIC else file
        self.header = self._header()

    def events(self) -> Iterator[Stored]:
        """Raises `Damaged` unless they form the very chain that the header promises."""
        last = b""
        try:
            for stored in checked(([each] for each in self._stored()), last=self.header.position):
                last = stored.state
                yield stored
            if not last or last[-HASH_BYTES:].hex() != self.header.hash:
                raise Damaged("it does not end with the hash in its first line")
        except Damaged as damage:
            raise Damaged(f"{self._name} cannot be restored: {damage}") from damage

    def _header(self) -> SignedHeader:
        try:
            line = self._file.readline(LONGEST_HEADER).removeprefix(b"\xef\xbb\xbf")
            header = msgspec.json.decode(line, type=SignedHeader)
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise Damaged(f"{self._name} is damaged: {error}") from error
        except (msgspec.DecodeError, UnicodeError, RecursionError):
            raise UsageError(
                f"{self._name} is not a file from {wording.verb('backup')} "
                f"or {wording.verb('export events')}"
            ) from None
        if header.stackroom_events > FORMAT:
            raise TooNew(f"{self._name} was written by a later release; upgrade Stackroom")
        return header

    def _stored(self) -> Iterator[Stored]:
        generation, number = 0, 1
        try:
            for number, line in enumerate(iter(partial(self._file.readline, LONGEST_LINE), b""), 2):
                if len(line) == LONGEST_LINE:
                    raise Damaged(f"line {number} is longer than any that Stackroom writes")
                self.digest.update(line)
                if line.isspace():
                    continue
                entry = _read_entry(line)
                stored = Stored(entry.position, entry.type, entry.stored)
                if entry.generation != generation:
                    raise Damaged(f"line {number} is out of place")
                if len(entry.data) and _from_json(entry.data) != _from_json(_data(stored)):
                    raise Damaged(f"the data in line {number} is not what was stored")
                self._take_key(entry, stored, number)
                self._take_link_key(entry, stored, number)
                generation += entry.type == GENERATION
                yield stored
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise Damaged(f"the file cannot be read beyond line {number}: {error}") from error
        except (ValueError, TypeError, KeyError, OverflowError, RecursionError) as error:
            raise Damaged(f"line {number} cannot be read: {error}") from error

    def _take_key(self, entry: ArchiveLine, stored: Stored, number: int) -> None:
        """The hash covers neither the key nor the opened details, so they are checked here."""
        person, key = sealed_for(stored), entry.key
        if person is None:
            return
        if key is UNSET or self.keys.setdefault(person, key) != key:
            raise Damaged(f"line {number} lacks its person's key")
        details = _opened(stored, key)
        if entry.details not in (UNSET, details):
            raise Damaged(f"the details in line {number} are not those that were sealed")

    def _take_link_key(self, entry: ArchiveLine, stored: Stored, number: int) -> None:
        links = sealed_links(stored)
        if links and key_serial(links) not in self.keys:
            if entry.link_key is UNSET:
                raise Damaged(f"line {number} lacks the key to its links")
            if entry.link_key is not None:
                open_links(entry.link_key, links)  # This raises if it is not their key.
            self.keys[key_serial(links)] = entry.link_key


def _opened(stored: Stored, key: bytes | None) -> dict[str, Any] | None:
    if key is None:
        return None
    fields = _unpack(stored.state)
    details: dict[str, Any] = _unpack(unseal(key, fields["person"], fields["details"]))
    return details


def _data(stored: Stored) -> bytes:
    if stored.topic != GENERATION:
        return _to_json(_unpack(stored.state))
    _, _, label = _unpack(stored.state[:-HASH_BYTES])
    return _to_json({**label, "hash": stored.state[-HASH_BYTES:].hex()})
