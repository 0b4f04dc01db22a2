"""What a table held before a correction rewrote it, kept for the generations before that one."""

from collections.abc import Iterable
from typing import Any

from stackroom.store.tables.chunks import Lists
from stackroom.store.tables.rows import Spec, decoder
from stackroom.store.tables.transactions import Transaction
from stackroom.store.tables.versions import KeySet, Tail, encode

SUPERSEDED = b"x"


class Superseded:
    def __init__(self, spec: Spec[Any, Any], transaction: Transaction) -> None:
        self._spec = spec
        self._lists = Lists(transaction, SUPERSEDED + encode(spec.name))
        self._read_after: int | None = None
        # By key, oldest first: the position of each correction, and what it replaced.
        self.tails: dict[Any, list[tuple[int, Tail[Any, Any]]]] = {}
        self.keys = KeySet()

    def add(self, position: int, tails: Iterable[Tail[Any, Any]]) -> None:
        for tail in tails:
            self._lists.add(position, (position, tail))
        self._lists.flush()
        self._read_after = None

    def after(self, position: int) -> "Superseded":
        """Make sure that `tails` and `keys` cover every correction after a position."""
        if self._read_after is None or self._read_after > position:
            key: Any = self._spec.key
            row: Any = self._spec.row
            self._read_after, self.tails, self.keys = position, {}, KeySet()
            for chunk in self._lists.read_all(position + 1):
                for entry in decoder(list[tuple[int, Tail[key, row]]]).decode(chunk):
                    self.tails.setdefault(entry[1].key, []).append(entry)
                    self.keys.add(entry[1].key)
        return self
