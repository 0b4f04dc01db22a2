"""A file to be read, and what its reader has been told about it."""

import codecs
import os
import sys
from dataclasses import dataclass, field
from os import PathLike
from typing import BinaryIO, Literal, TypeAlias

from stackroom.commands.outcome import Remark
from stackroom.domain.core.errors import UsageError
from stackroom.formats.reading import limits
from stackroom.store.log.clock import printable

# A path, `-` for standard input, or a name with the file's content.
File: TypeAlias = str | PathLike[str] | tuple[str, bytes]
DateOrder: TypeAlias = Literal["dmy", "mdy", "ymd"]
DecimalMark: TypeAlias = Literal["point", "comma"]
System: TypeAlias = Literal["koha", "slims", "sirsi"]
SYSTEMS: dict[System, str] = {"koha": "Koha", "slims": "SLiMS", "sirsi": "SirsiDynix Symphony"}


class Unreadable(Exception):
    """Nothing more can be taken from a file. The message says why, and what would settle it."""

    def __init__(self, message: str, line: int = 1) -> None:
        super().__init__(message)
        self.message, self.line = message, line


@dataclass(frozen=True)
class Hints:
    """The user's answers to what is ambiguous in a file."""

    encoding: str | None = None
    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    sheet: str | None = None
    currency: str = ""  # The library's.
    system: System | None = None  # The one that exported it; see `systems`.
    header: bool | None = None  # Whether a table has a row that names its columns.

    def __post_init__(self) -> None:
        if self.date_order not in (None, "dmy", "mdy", "ymd"):
            raise UsageError("the date order must be dmy, mdy or ymd")
        if self.decimal_mark not in (None, "point", "comma"):
            raise UsageError("the decimal mark must be point or comma")
        if self.system is not None and self.system not in SYSTEMS:
            raise UsageError(f"the systems known are {', '.join(SYSTEMS)}, not {self.system!r}")
        try:
            if self.encoding:
                "a".encode(codecs.lookup(self.encoding).name)
        except (LookupError, ValueError):
            raise UsageError(
                f"there is no encoding {self.encoding!r}; usual ones are utf-8, windows-1252, "
                "windows-1250, windows-1251, mac-roman and shift-jis"
            ) from None


@dataclass
class InputFile:
    name: str
    data: bytes
    hints: Hints = field(default_factory=Hints)
    warnings: dict[str, Remark] = field(default_factory=dict)
    garbled: set[int] = field(default_factory=set)  # The lines that could not be decoded.

    def __post_init__(self) -> None:
        self.name = printable(self.name)

    def warn(self, message: str, topic: str | None = None) -> None:
        """Warn about the whole file, once for each topic."""
        self.warnings.setdefault(topic or message, Remark(self.name, None, message))


def load(file: File, hints: Hints) -> InputFile:
    if isinstance(file, tuple):
        _check_size(file[0], len(file[1]))
        return InputFile(*file, hints)
    name = os.fspath(file)
    try:
        if name == "-":
            return InputFile(name, _read(name, sys.stdin.buffer), hints)
        with open(name, "rb") as opened:
            size = os.fstat(opened.fileno()).st_size
            _check_size(name, size)
            return InputFile(name, opened.read() if size else _read(name, opened), hints)
    except (OSError, ValueError) as error:
        raise UsageError(f"cannot read {name}: {getattr(error, 'strerror', error)}") from error


def _read(name: str, stream: BinaryIO) -> bytes:
    """From a pipe, which does not say how much is coming."""
    data = bytearray()
    while piece := stream.read(1024**2):
        data += piece
        _check_size(name, len(data))
    return bytes(data)


def _check_size(name: str, size: int) -> None:
    if size > limits.FILE_BYTES:
        raise UsageError(f"{name} is over {limits.in_words(limits.FILE_BYTES)}; split it up")
