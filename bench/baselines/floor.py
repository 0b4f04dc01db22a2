"""The floor: msgspec decoding straight into an LMDB append. Takes BATCH DATABASE."""

import sys

import lmdb
import msgspec

from .cards import decode


def main(batch: str, database: str) -> None:
    encode = msgspec.msgpack.Encoder().encode
    environment = lmdb.open(database, subdir=False, map_size=4 << 30)
    with open(batch, "rb") as lines, environment.begin(write=True) as transaction:
        events = ((n.to_bytes(8), encode(decode(line))) for n, line in enumerate(lines, 1))
        transaction.cursor().putmulti(events, append=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
