"""Backups: the exported events, compressed, and read back before they count."""

import gzip
import re
from collections import deque
from collections.abc import Iterable
from datetime import UTC
from io import BufferedReader
from itertools import islice
from pathlib import Path
from typing import BinaryIO

import msgspec

from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError
from stackroom.history import archive
from stackroom.history.copy_source import CopySource
from stackroom.projections.engine.workspace import Progress
from stackroom.store.files import replacing
from stackroom.store.log import clock

ENDING = ".jsonl.gz"
_STAMP = r"[0-9]{8}T[0-9]{6}\.[0-9]{6}Z"


class Backup(msgspec.Struct, frozen=True):
    file: str
    generation: int
    head: str
    removed: list[str]  # Older backups, beyond the number to keep.


def write_events(
    source: CopySource,
    file: BinaryIO | gzip.GzipFile,
    progress: Progress,
    *,
    readable: bool = False,
    anonymous: bool = False,
) -> None:
    log = source.events(progress, "Writing")
    lines = archive.lines(source, log, readable=readable, anonymous=anonymous)
    while some := b"".join(islice(lines, 1000)):
        file.write(some)


def back_up(
    source: CopySource, library: Path, place: Path, keep: int | None, progress: Progress
) -> Backup:
    """`place` is a file if its name ends in .gz, and otherwise a folder of backups."""
    # The name tells this library's backups from those of others that share the folder.
    series = f"{library.resolve().name}-{next(source.log.generations()).hash[:4].hex()}-"
    if place.suffix != ".gz":
        place.mkdir(mode=0o700, parents=True, exist_ok=True)
        path = place / f"{series}{clock.now().astimezone(UTC):%Y%m%dT%H%M%S.%fZ}{ENDING}"
    elif keep:
        raise UsageError(
            f"{wording.option('keep')} counts the backups in a folder; "
            "name a folder, not a .gz file"
        )
    elif place.exists():
        raise UsageError(f"{place} exists, and is left as it is; name a new file, or a folder")
    else:
        path = place
    with replacing(path) as file:
        with gzip.GzipFile("", "wb", 3, file) as packed:
            write_events(source, packed, progress)
        file.flush()
        _read_back(file, path, progress)
    removed = _prune(path, series, keep) if keep else []
    return Backup(str(path), source.head.number, source.head.hash.hex(), removed)


def _read_back(file: BinaryIO, path: Path, progress: Progress) -> None:
    with open(file.fileno(), "rb", closefd=False) as written:
        assert isinstance(written, BufferedReader)
        written.seek(0)
        reader = archive.Reader(written, str(path))
        deque(progress(reader.events(), reader.header.position, "Checking"), maxlen=0)


def _prune(newest: Path, series: str, keep: int) -> list[str]:
    """The one just made is kept whatever its name, since the clock may have been set back."""
    ours = re.compile(re.escape(series) + _STAMP + re.escape(ENDING))
    others: Iterable[Path] = (path for path in newest.parent.iterdir() if path != newest)
    older = sorted((path for path in others if ours.fullmatch(path.name)), reverse=True)
    for path in older[keep - 1 :]:
        path.unlink(missing_ok=True)
    return list(map(str, older[keep - 1 :]))
