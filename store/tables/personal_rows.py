"""A dated table whose rows say who someone is. Each version is erased with its owner."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import attrgetter
from typing import Any

from stackroom.store.checksum import unwrap, wrap
from stackroom.store.errors import TablesDamaged
from stackroom.store.tables.personal_file import STILL_COUNTS, PersonalView, StoredVersion
from stackroom.store.tables.rows import Rows, Spec, decoder
from stackroom.store.tables.transactions import Transaction
from stackroom.store.tables.versions import NEVER, Tail, Version, encode

_NOW = STILL_COUNTS - 1


class PersonalRows(Rows):
    def __init__(self, spec: Spec[Any, Any], transaction: Transaction, file: PersonalView) -> None:
        super().__init__(spec, transaction)
        self.cache.uncached, self._file = None, file
        row: Any = spec.row | None
        self._decode_row = decoder(row).decode
        self._histories: dict[Any, list[StoredVersion]] = {}

    def load(self, key: Any) -> Version[Any]:
        counting = self._counting(key)
        version = self.cache.versions[key] = self._version(counting[-1]) if counting else NEVER
        return version

    def put(self, key: Any, row: Any, position: int, day: int) -> None:
        counting = self._counting(key)
        before = counting[-1] if counting else None
        if entry := self._entry(key, Version(position, day, row), position, before):
            self._save(key, [entry], position)

    def earlier(self, key: Any, latest: Any, position: int, day: int) -> Version[Any]:
        return self.as_known_at(key, _NOW, position, day)

    def as_known_at(self, key: Any, known: int, position: int, day: int) -> Version[Any]:
        """The last version within a cut, without the corrections made after `known`."""
        for entry in reversed(self._counting(key, known)):
            if entry.position <= position and entry.day <= day:
                return self._version(entry)
        return NEVER

    def versions(
        self, prefix: tuple[object, ...], since: object
    ) -> Iterator[tuple[Any, Version[Any]]]:
        start = self._opening + b"".join(map(encode, prefix))
        found = self._entries(start, b"" if since is None else encode(since))
        for name, entries in groupby(found, attrgetter("name")):
            history = list(entries)
            key = self._decode_key(name[len(self._name) :])
            self._histories[key] = history
            yield key, self.latest(key)

    def versions_from(self, key: Any, position: int) -> list[Version[Any]]:
        return [self._version(each) for each in self._counting(key) if each.position >= position]

    def amend(self, tails: Sequence[Tail[Any, Any]], position: int) -> None:
        """As `rewrite`, for the correction at a position. Versions that stay are not touched."""
        for tail in tails:
            counting = self._counting(tail.key)
            before = next((each for each in counting[::-1] if each.position < tail.start), None)
            old = {each.position: each for each in counting if each.position >= tail.start}
            added = []
            for version in tail.versions:
                if entry := self._entry(tail.key, version, position, before):
                    before, was = entry, old.get(entry.position)
                    if was and was._replace(since=position) == entry:
                        del old[entry.position]
                    else:
                        added.append(entry)
            ended = [each._replace(until=position) for each in old.values()]
            self._save(tail.key, ended + added, position)

    def amended_at(self, key: Any) -> list[int]:
        """The positions of the corrections that have changed a row's history."""
        history = self._history(key)
        begun = {each.since for each in history if each.since != each.position}
        return sorted(begun | {each.until for each in history} - {STILL_COUNTS})

    def flush(self) -> None:
        super().flush()
        if not self.cache.versions:
            self._histories.clear()

    def _history(self, key: Any) -> list[StoredVersion]:
        if key not in self._histories:
            self._histories[key] = self._entries(self._name + encode(key))
        return self._histories[key]

    def _entries(self, opening: bytes, first: bytes = b"") -> list[StoredVersion]:
        """A damaged name stays in its place, so sound neighbours prove that a row is absent."""
        found = self._file.entries(opening, first)
        for entry in found or self._file.around(opening + first):
            self._row(entry)
        return found

    def _counting(self, key: Any, known: int = _NOW) -> list[StoredVersion]:
        return [each for each in self._history(key) if each.since <= known < each.until]

    def _save(self, key: Any, entries: Sequence[StoredVersion], position: int) -> None:
        merged = {(each.position, each.since): each for each in (*self._history(key), *entries)}
        self._file.save(entries, position)
        self._histories[key] = sorted(merged.values())
        self.cache.versions.pop(key, None)

    def _entry(
        self, key: Any, version: Version[Any], since: int, before: StoredVersion | None
    ) -> StoredVersion | None:
        """A deletion belongs to the owner of what it deletes. With no owner it is not stored."""
        personal = self.spec.personal
        assert personal
        owner = personal.owner(key, version.row)
        if owner is None:
            if before is None:
                return None
            owner = before.owner
        name = self._name + encode(key)
        checked = _checked(name, version.position, version.day)
        erased = None
        if personal.erased:
            erased = wrap(checked, encode(version.row and personal.erased(version.row)))
        row = wrap(checked, encode(version.row))
        return StoredVersion(
            name, version.position, since, STILL_COUNTS, version.day, owner, row, erased
        )

    def _row(self, entry: StoredVersion) -> bytes:
        if type(entry.row) is not bytes:
            raise TablesDamaged("a stored value is not of its kind")
        return unwrap(_checked(entry.name, entry.position, entry.day), entry.row, TablesDamaged)

    def _version(self, entry: StoredVersion) -> Version[Any]:
        return Version(entry.position, entry.day, self._decode_row(self._row(entry)))


def contents(file: PersonalView) -> Iterator[tuple[bytes, bytes]]:
    """Everything stored. Erasing can make a corrected version equal the one that it replaced, and
    then the two count as one, since a replay would find nothing to correct.
    """
    joined: list[StoredVersion] = []
    for entry in file.entries(b""):
        if joined and joined[-1].until == entry.since:
            whole = entry._replace(since=joined[-1].since)
            if whole == joined[-1]._replace(until=entry.until):
                joined[-1] = whole
                continue
        joined.append(entry)
    return ((entry.name, encode(entry[1:])) for entry in joined)


def _checked(name: bytes, position: int, day: int) -> bytes:
    return encode((name, position, day))
