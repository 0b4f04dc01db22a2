"""Saving refused lines in a form that can be corrected and submitted again."""

import os
import stat
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import Any, TypeAlias

import msgspec

from stackroom.commands.outcome import Outcome, Remark
from stackroom.commands.own_folder import check_outside
from stackroom.domain.core.errors import UsageError
from stackroom.formats.reading.input_file import File

Raw: TypeAlias = str | Mapping[str, Any]  # Text as it was read, or a row by its column names.
Place: TypeAlias = tuple[str, int]

_JSON = (".json", ".jsonl", ".ndjson")


class Rejects:
    """Made before the batch is decided, so that an unusable path stops it before any write."""

    def __init__(
        self, path: str | os.PathLike[str] | BytesIO, inputs: Sequence[File], library: Path
    ) -> None:
        self._memory = path if isinstance(path, BytesIO) else None
        if isinstance(path, BytesIO):
            self._path = Path("rejects.csv")  # Its ending chooses the form of a table.
            return
        self._path = path = Path(path)
        real = Path(os.path.realpath(path))
        if str(path) == "-":
            raise UsageError("rejects cannot go to standard output; name a file")
        if any(_is_same(path, each) for each in inputs):
            raise UsageError(f"{path} is being read; save the rejects under another name")
        check_outside(library, path)
        try:
            existed = real.exists()
            if not real.is_fifo():
                path.open("ab").close()
            if not existed and real.is_file():
                real.unlink()
        except OSError as error:
            raise UsageError(f"cannot write {path}: {error.strerror}") from error

    def save(
        self, outcome: Outcome, read: Iterable[tuple[Place, Raw]], *, commands: bool = False
    ) -> None:
        """Never raises, since the batch may be committed. `commands` may be saved as JSON."""
        if outcome.duplicate_of is not None:
            return  # Nothing was tried, so the first attempt's rejects still stand.
        places = {(each.file, each.line) for each in outcome.refused}
        refused = {place: raw for place, raw in read if raw and place in places}
        if self._memory is not None:
            self._memory.write(self._content(list(refused.values()), commands))
            return
        for file in dict.fromkeys(file for file, _ in places - refused.keys()):
            message = f"{self._path} lacks what could not be read here; mend this file itself"
            outcome.warnings.append(Remark(file, None, message))
        try:
            if refused or self._path.is_file():  # An earlier run's rejects would mislead.
                content = self._content(list(refused.values()), commands)
                with open(self._path, "wb", opener=_for_owner_only) as saved:
                    saved.write(content)
        except (OSError, UsageError) as error:
            why = getattr(error, "strerror", error)
            outcome.warnings.insert(0, Remark(None, None, f"cannot write {self._path}: {why}"))

    def _content(self, refused: list[Raw], commands: bool) -> bytes:
        rows = [raw for raw in refused if not isinstance(raw, str)]
        ending = self._path.suffix.lower()
        if not rows or len(rows) < len(refused) or (commands and ending in _JSON):
            return b"".join(map(_as_line, refused))
        from stackroom.formats.writing.exports.tables import ExportSheet, table_file

        names = list(dict.fromkeys(name for row in rows for name in row))
        cells = [["*" if (v := row.get(n, "")) is None else str(v) for n in names] for row in rows]
        return table_file(ExportSheet("Rejects", names, cells), ending.lstrip("."))


def _for_owner_only(path: str, flags: int) -> int:
    """Refused lines may say who borrowed what."""
    descriptor = os.open(path, flags, 0o600)
    if stat.S_ISREG(os.fstat(descriptor).st_mode):
        with suppress(PermissionError):  # It was there already, and is someone else's.
            os.fchmod(descriptor, 0o600)
    return descriptor


def _as_line(raw: Raw) -> bytes:
    if not isinstance(raw, str):
        return msgspec.json.encode(raw, enc_hook=str) + b"\n"
    data = raw.encode(errors="surrogateescape")
    return data if data.endswith(b"\x1d") else data + b"\n"  # Nothing follows a MARC record.


def _is_same(path: Path, file: File) -> bool:
    with suppress(OSError, ValueError):
        if not isinstance(file, tuple) and path.is_file():
            given = os.fstat(sys.stdin.fileno()) if str(file) == "-" else os.stat(file)
            return os.path.samestat(path.stat(), given)
    return False
