"""A key for each person. Destroying it makes their details unreadable (crypto-shredding)."""

import os
import struct
from collections.abc import Iterable, Mapping
from itertools import islice
from pathlib import Path
from typing import Protocol

from stackroom.store.checksum import unwrap, wrap
from stackroom.store.errors import Damaged

KEY_BYTES = 32
NONCE_BYTES = 12
# Sealed text is padded to a multiple of this, so that its length does not hint at a name.
PADDING_BYTES = 64
# Serials from here on are no person's; see `link_keys`.
LINK_KEYS = 2**61
# A page needs a few keys. Work that needs more than this many loads them all.
FOUND_SINGLY = 24

# Slots divide a disk sector evenly, so that overwriting one is atomic.
SLOT_BYTES = 64
_SLOT = struct.Struct(f">Q?{KEY_BYTES}s19x")


class KeyStore(Protocol):
    def load(self) -> dict[int, bytes | None]:
        """Every key by serial, with None for one that was destroyed."""

    def find(self, serial: int) -> dict[int, bytes | None]:
        """As `load`, for one serial. The result is empty if it has no key."""

    def add(self, keys: Mapping[int, bytes]) -> None:
        """Have new people's keys stored no later than the batch that is appended next."""

    def save(self, keys: Mapping[int, bytes | None]) -> None:
        """Store keys durably, or destroy those given as None."""


class KeyFile:
    """Fixed slots overwritten in place. LMDB would keep a deleted key in its free pages."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def load(self) -> dict[int, bytes | None]:
        return {serial: key for serial, (_, key) in self._slots()[0].items()}

    def find(self, serial: int) -> dict[int, bytes | None]:
        data, opening = self._read(), serial.to_bytes(8)
        end = len(data)
        while (offset := data.rfind(opening, 0, end)) >= 0:
            if offset % SLOT_BYTES == 0 and (slot := _sound_slot(data, offset)):
                return dict([slot])
            end = offset + len(opening) - 1
        return {}

    def add(self, keys: Mapping[int, bytes]) -> None:
        self.save(keys)

    def save(self, keys: Mapping[int, bytes | None]) -> None:
        slots, end = self._slots()
        with open(os.open(self._path, os.O_RDWR | os.O_CREAT, 0o600), "r+b") as file:
            for serial, key in keys.items():
                if serial in slots:
                    file.seek(slots[serial][0])
                else:
                    file.seek(end)
                    end += SLOT_BYTES
                file.write(wrap(b"", _SLOT.pack(serial, key is not None, key or b"")))
            file.flush()
            os.fsync(file.fileno())

    def _slots(self) -> tuple[dict[int, tuple[int, bytes | None]], int]:
        """The offset and key of each serial, and the offset of the next free slot."""
        data, slots = self._read(), {}
        for offset in range(0, len(data), SLOT_BYTES):
            if slot := _sound_slot(data, offset):
                slots[slot[0]] = (offset, slot[1])
        return slots, len(data)

    def _read(self) -> bytes:
        try:
            data = self._path.read_bytes()
        except FileNotFoundError:
            return b""
        return data[: len(data) - len(data) % SLOT_BYTES]  # A torn last slot was never committed.


def _sound_slot(data: bytes, offset: int) -> tuple[int, bytes | None] | None:
    """A serial and its key. A damaged slot is reported, by serial, when its key is asked for."""
    try:
        serial, alive, key = _SLOT.unpack(unwrap(b"", data[offset : offset + SLOT_BYTES]))
    except Damaged:
        return None
    return serial, key if alive else None


class Keyring:
    """The keys as one unit of work sees them. New ones reach the store only on `save`."""

    def __init__(self, store: KeyStore) -> None:
        self._store = store
        self._known: dict[int, bytes | None] = {}
        self._new: dict[int, bytes] = {}
        self._loaded = False

    def key(self, serial: int) -> bytes | None:
        """A person's key, or None once they are forgotten."""
        if serial not in self._known and len(self._known) < FOUND_SINGLY:
            self._known |= self._store.find(serial)
        if serial not in self._known:
            self._load()
        if serial not in self._known:
            excuse = "they were not forgotten" if serial < LINK_KEYS else "it was not destroyed"
            raise Damaged(
                f"{_described(serial)} is missing or damaged, and {excuse}; "
                "restore the library from a backup"
            )
        return self._known[serial]

    def provide(self, serial: int) -> None:
        """Make a key for a new person. One left by a batch that never committed serves as well."""
        if not self._loaded:
            self._load()
        # A log that has lost its end gives out again a serial whose key may have been destroyed.
        if self._known.get(serial) is None:
            self._known[serial] = self._new[serial] = os.urandom(KEY_BYTES)

    def living(self, serial: int) -> tuple[int, bytes]:
        """The first serial from this one on whose key is not destroyed, and that key.

        It is made if need be. Only a log that has lost its end asks for one that is destroyed.
        """
        if not self._loaded:
            self._load()
        while self._known.get(serial, b"") is None:
            serial += 1
        if not (key := self._known.get(serial)):
            key = self._known[serial] = self._new[serial] = os.urandom(KEY_BYTES)
        return serial, key

    def serials(self) -> list[int]:
        if not self._loaded:
            self._load()
        return list(self._known)

    def unsaved(self, skip: int) -> dict[int, bytes]:
        """The keys that have been made here, less the first few."""
        return dict(islice(self._new.items(), skip, None))

    def adopt(self, keys: Mapping[int, bytes]) -> None:
        """Use keys that another process has made, and has yet to save."""
        self._known.update(keys)
        self._new.update(keys)

    def save(self) -> None:
        if self._new:
            self._store.add(self._new)
            self._new = {}

    def destroy(self, serials: Iterable[int]) -> None:
        destroyed = dict.fromkeys(serials)
        self._store.save(destroyed)
        self._known |= destroyed

    def seal(self, serial: int, plain: bytes) -> bytes:
        key = self.key(serial)
        return b"" if key is None else seal(key, serial, plain)

    def unseal(self, serial: int, sealed: bytes) -> bytes | None:
        key = self.key(serial)
        return None if key is None else unseal(key, serial, sealed)

    def _load(self) -> None:
        self._known = {**self._store.load(), **self._new}
        self._loaded = True


def _described(serial: int) -> str:
    if serial < LINK_KEYS:
        return f"the key of the person with serial {serial}"
    return f"the key {serial}, which seals the readers of some loans,"


def seal(key: bytes, serial: int, plain: bytes) -> bytes:
    from cryptography.hazmat.primitives.ciphers.aead import AESGCM

    padded = plain + b"\x80" + bytes(-(len(plain) + 1) % PADDING_BYTES)
    nonce = os.urandom(NONCE_BYTES)
    return nonce + AESGCM(key).encrypt(nonce, padded, serial.to_bytes(8))


def unseal(key: bytes, serial: int, sealed: bytes) -> bytes:
    from cryptography.exceptions import InvalidTag
    from cryptography.hazmat.primitives.ciphers.aead import AESGCM

    try:
        padded = AESGCM(key).decrypt(sealed[:NONCE_BYTES], sealed[NONCE_BYTES:], serial.to_bytes(8))
    except (InvalidTag, ValueError):
        raise Damaged(
            f"{_described(serial)} does not open their details; "
            "the keys and the log may come from different libraries"
        ) from None
    return padded.rstrip(b"\0")[:-1]
