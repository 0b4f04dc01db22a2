"""Finding one key without loading them all."""

import pytest

from stackroom.store.errors import Damaged
from stackroom.store.log.keys import SLOT_BYTES, KeyFile, Keyring


@pytest.fixture
def keys(tmp_path):
    file = KeyFile(tmp_path / "keys")
    # The last key is made of the bytes of the first one's serial.
    file.save({1: b"a" * 32, 2: None, 3: (1).to_bytes(8) * 4})
    return file


def test_a_key_is_found_by_its_serial_alone(keys):
    assert [keys.find(serial) for serial in (1, 2, 4)] == [{1: b"a" * 32}, {2: None}, {}]


def test_a_damaged_slot_is_reported_and_spares_the_others(keys, tmp_path):
    data = bytearray((tmp_path / "keys").read_bytes())
    data[2 * SLOT_BYTES + 20] ^= 1
    (tmp_path / "keys").write_bytes(data)
    assert Keyring(keys).key(1) == b"a" * 32
    with pytest.raises(Damaged, match="serial 3 is missing or damaged"):
        Keyring(keys).key(3)
