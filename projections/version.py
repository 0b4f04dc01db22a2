"""The projections' version: a checksum of the code that writes them, so none can forget to bump."""

from functools import cache
from zlib import crc32

from stackroom.domain.state import Table
from stackroom.projections.sources import source_of, sources_in

VERSION = Table("version", int, int, dated=False)

_MACHINERY = (
    "projections/fold.py",
    "store/chunks.py",
    "store/dated_rows.py",
    "store/index.py",
    "store/packed_rows.py",
    "store/rows.py",
    "store/tables.py",
)


@cache
def version() -> int:
    writers = (
        *sources_in("domain").values(),
        *sources_in("projections/subjects").values(),
        *map(source_of, _MACHINERY),
    )
    return crc32(b"".join(writers))
