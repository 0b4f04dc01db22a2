"""The projections' version: a checksum of the code that writes them, so none can forget to bump."""

from functools import cache
from pathlib import Path
from zlib import crc32

from stackroom.domain.state import Table

VERSION = Table("version", int, int, dated=False)

_ROOT = Path(__file__).parent.parent
_WRITERS = (
    "domain/**/*.py",
    "projections/subjects/**/*.py",
    "projections/fold.py",
    "store/tables.py",
    "store/index.py",
)


@cache
def version() -> int:
    checksum = 0
    for pattern in _WRITERS:
        for path in sorted(_ROOT.glob(pattern)):
            checksum = crc32(path.read_bytes(), checksum)
    return checksum
