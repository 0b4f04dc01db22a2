"""LMDB hands back a changed byte without a word, so every value carries a CRC-32."""

from zlib import crc32

from stackroom.store.errors import Damaged


def wrap(key: bytes, value: bytes) -> bytes:
    return value + crc32(value, crc32(key)).to_bytes(4)


def unwrap(key: bytes, stored: bytes, damage: type[Damaged] = Damaged) -> bytes:
    value = stored[:-4]
    if crc32(value, crc32(key)).to_bytes(4) != stored[-4:]:
        raise damage("a stored value does not match its checksum")
    return value
