"""The projections' version: a checksum of all that decides their content.

Tables that were built under another version are rebuilt, so nobody has to remember to raise it.
"""

import os
import sys
import unicodedata
from functools import cache
from pathlib import Path
from zlib import crc32

import lz4
import msgspec

from stackroom.domain.core.state import Table

VERSION = Table("version", int, int, dated=False)

_ROOT = Path(__file__).parents[2]
_FOLDERS = ("domain", "projections", "store")
_READ_ONLY = ("projections/catalogue/", "projections/reports/")


def covered_files() -> list[str]:
    """The source that writing the tables may depend on, as paths from the package's root."""
    skip = len(f"{_ROOT}/")
    # Every start of the program pays for this, and `pathlib` would take several times as long.
    found: list[str] = []
    for top in _FOLDERS:
        for folder, inner, names in os.walk(_ROOT / top):
            inner[:] = (name for name in inner if name != "__pycache__")
            found += (f"{folder[skip:]}/{name}" for name in names if name.endswith(".py"))
    return sorted(path for path in found if not path.startswith(_READ_ONLY))


@cache
def version() -> int:
    # Filing keys depend on Unicode's tables, rows on their encoders, and the index on byte order.
    checksum = crc32(
        f"{unicodedata.unidata_version} {msgspec.__version__} {lz4.__version__} "
        f"{sys.byteorder}".encode()
    )
    for path in covered_files():
        with open(f"{_ROOT}/{path}", "rb", buffering=0) as file:
            checksum = crc32(file.readall(), checksum)
    return checksum
