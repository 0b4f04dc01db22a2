"""The projections' version: a checksum of the code that writes them, so none can forget to bump."""

from functools import cache
from zlib import crc32

from stackroom.domain.state import Table
from stackroom.projections.sources import source_of, sources_in

VERSION = Table("version", int, int, dated=False)


@cache
def version() -> int:
    writers = (
        *sources_in("domain").values(),
        *sources_in("projections/subjects").values(),
        *map(source_of, ("projections/fold.py", "store/tables.py", "store/index.py")),
    )
    return crc32(b"".join(writers))
