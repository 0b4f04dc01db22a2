"""The keys that seal who had a book. They are kept with people's keys, under far higher serials.

Each month has one. So has each unlinking, for the links that it keeps and for entries that are
made late in the months that it covered. The next unlinking destroys it.
"""

from datetime import date

import msgspec

from stackroom.store.log.keys import LINK_KEYS, Keyring, seal, unseal

UNLINKING_KEYS = LINK_KEYS
MONTH_KEYS = 2 * LINK_KEYS
SERIAL_BYTES = 8


def month_key(day: date) -> int:
    return MONTH_KEYS + day.year * 12 + day.month - 1


def unlinking_key(number: int) -> int:
    """The number 0 is for the time before the first unlinking."""
    return UNLINKING_KEYS + number


def has_link_keys(keys: Keyring) -> bool:
    return any(serial >= LINK_KEYS for serial in keys.serials())


def spent_keys(keys: Keyring, number: int, before: date) -> list[int]:
    """Those that an unlinking destroys, whether or not that has been done."""
    return [
        serial
        for serial in keys.serials()
        if UNLINKING_KEYS <= serial < unlinking_key(number)
        or MONTH_KEYS <= serial < month_key(before)
    ]


def seal_links(keys: Keyring, serial: int, secret: object) -> bytes:
    """The serial of the key, which is made if need be, and then the sealed secret."""
    serial, key = keys.living(serial)
    return serial.to_bytes(SERIAL_BYTES) + seal(key, serial, msgspec.msgpack.encode(secret))


def key_serial(sealed: bytes) -> int:
    return int.from_bytes(sealed[:SERIAL_BYTES])


def open_links(key: bytes, sealed: bytes) -> bytes:
    return unseal(key, key_serial(sealed), sealed[SERIAL_BYTES:])
