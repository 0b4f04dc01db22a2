"""Backups: the exported events, compressed, and read back before they count."""

import gzip
import hashlib
import re
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import UTC
from io import BufferedReader
from itertools import islice
from pathlib import Path
from typing import BinaryIO

import msgspec

from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError
from stackroom.history import archive, statements
from stackroom.history.copy_source import CopySource
from stackroom.history.statements import BACKUP
from stackroom.projections.engine.workspace import Progress
from stackroom.store.errors import Forked, LibraryError
from stackroom.store.files import replacing
from stackroom.store.log import clock
from stackroom.store.log.chain import Head
from stackroom.store.signing import Signer
from stackroom.store.writer_lock import tell

ENDING = ".jsonl.gz"
_STAMP = r"[0-9]{8}T[0-9]{6}\.[0-9]{6}Z"


class Backup(msgspec.Struct, frozen=True):
    file: str
    generation: int
    head: str
    removed: list[str]  # Older backups, beyond the number to keep.


def write_events(
    source: CopySource, file: BinaryIO, progress: Progress, *, anonymous: bool
) -> None:
    """Uncompressed, and with each event spelled out."""
    file.write(archive.first_line(source.head))
    log = source.events(progress, "Writing")
    file.writelines(_joined(archive.lines(source, log, readable=True, anonymous=anonymous)))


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
    earlier = {} if path == place else _heads_of_series(place, series)
    with replacing(path) as file:
        _write_signed(source, file, progress)
        file.flush()
        _read_back(file, path, progress)
    _check_for_fork(source, earlier, path)
    removed = _prune(earlier, keep) if keep else []
    return Backup(str(path), source.head.number, source.head.hash.hex(), removed)


def _write_signed(source: CopySource, file: BinaryIO, progress: Progress) -> None:
    """The first line signs the rest, so it is written again at the end.

    It is a gzip member of its own, and not compressed, so that its length stays the same.
    """
    digest, can_sign = hashlib.sha256(), _can_sign(source)

    def first_member() -> bytes:
        signed = None
        if can_sign:
            signed = statements.sign(source.folder, source.head, BACKUP, digest.hexdigest())
        return gzip.compress(archive.first_line(source.head, signed), 0, mtime=0)

    file.write(first_member())
    log = source.events(progress, "Writing")
    with gzip.GzipFile("", "wb", 3, file) as packed:
        for some in _joined(archive.lines(source, log, readable=False, anonymous=False)):
            digest.update(some)
            packed.write(some)
    file.seek(0)
    file.write(first_member())


def _can_sign(source: CopySource) -> bool:
    """A full disk or a damaged key is no reason to go without a backup."""
    try:
        Signer(source.folder.path).public_key()
    except (LibraryError, OSError) as error:
        tell(f"warning: this backup is not signed: {error}")
        return False
    return True


def _joined(lines: Iterator[bytes]) -> Iterator[bytes]:
    while some := b"".join(islice(lines, 1000)):
        yield some


def _read_back(file: BinaryIO, path: Path, progress: Progress) -> None:
    with open(file.fileno(), "rb", closefd=False) as written:
        assert isinstance(written, BufferedReader)
        written.seek(0)
        reader = archive.Reader(written, str(path))
        deque(progress(reader.events(), reader.header.position, "Checking"), maxlen=0)


def _heads_of_series(folder: Path, series: str) -> dict[Path, Head | None]:
    """This library's backups, each with where its log ends, if that can be read."""
    ours = re.compile(re.escape(series) + _STAMP + re.escape(ENDING))
    try:
        return {path: _head_of(path) for path in folder.iterdir() if ours.fullmatch(path.name)}
    except PermissionError:  # A drop folder may be written to, but not listed.
        return {}


def _head_of(path: Path) -> Head | None:
    with suppress(OSError, ValueError, LibraryError, UsageError), path.open("rb") as file:
        header = archive.Reader(file, str(path)).header
        return Head(header.generation, header.position, bytes.fromhex(header.hash))
    return None


def _check_for_fork(source: CopySource, earlier: Mapping[Path, Head | None], new: Path) -> None:
    lost = [(head, path) for path, head in earlier.items() if head and not source.log.holds(head)]
    if lost:
        head, path = max(lost)
        raise Forked(
            f"the backup {path} has generation {head.number}, which the log lacks: the log has "
            f"been replaced or put back to an earlier state. The new backup {new.name} was made, "
            f"and none was deleted. Restore the older one, or if the log is right, move "
            f"{'it' if len(lost) == 1 else f'it and the {len(lost) - 1} before it'} to another "
            "folder"
        )


def _prune(earlier: Mapping[Path, Head | None], keep: int) -> list[str]:
    """By generation, since the time in a name may have come from a wrong clock."""

    def age(path: Path) -> tuple[int, Path]:
        head = earlier[path]
        return head.number if head else -1, path

    surplus = sorted(earlier, key=age, reverse=True)[keep - 1 :]
    for path in surplus:
        path.unlink(missing_ok=True)
    return list(map(str, surplus))
