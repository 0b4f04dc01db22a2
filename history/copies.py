"""Copying a library out to a file or a folder, and making one from such a file."""

from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import BinaryIO

from stackroom.commands.arguments import FilePath
from stackroom.commands.creation import check_not_url, check_vacant, shared_log
from stackroom.commands.own_folder import check_outside
from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.fields import Day
from stackroom.history import archive, backups, copying
from stackroom.history.copy_source import CopySource
from stackroom.projections.engine.workspace import Progress, Workspace
from stackroom.store.files import replacing


def copy_into(
    workspace: Workspace, own: Path, into: Path, as_of: Day | None, generation: int | None
) -> int:
    """`own` is the library's folder. Returns the latest generation of the copy."""
    check_outside(own, into)
    check_vacant(into)
    source = CopySource.salvaged(workspace, generation)
    log = source.events(workspace.progress, "Copying")
    events = copying.cut_by_date(source.keys, log, as_of) if as_of else log
    events = copying.with_unlinkings(events, source.later_unlinkings())
    with _writing_to(into):
        return copying.build(into, events, source.key, workspace.progress).number


def back_up(workspace: Workspace, own: Path, to: Path, keep: int | None) -> backups.Backup:
    if keep is not None and keep < 1:
        raise UsageError("keep must be at least 1")
    check_not_url(to)
    check_outside(own, to)
    source = CopySource.whole(workspace)
    with _writing_to(to):
        return backups.back_up(source, own, to, keep, workspace.progress)


def export_events(
    workspace: Workspace, own: Path, to: FilePath | BinaryIO, *, anonymous: bool
) -> None:
    if not isinstance(to, str | PathLike):
        source = CopySource.whole(workspace)
        backups.write_events(source, to, workspace.progress, anonymous=anonymous)
        return
    path = Path(to)
    check_outside(own, path)
    is_special = path.exists() and not path.is_file()  # A pipe must not be replaced.
    with _writing_to(to), path.open("wb") if is_special else replacing(path.resolve()) as file:
        export_events(workspace, own, file, anonymous=anonymous)


def restore(file: FilePath, path: FilePath, log: str | None, progress: Progress) -> None:
    shared = shared_log(log)
    try:
        opened = Path(file).open("rb")  # noqa: SIM115
    except OSError as error:
        raise UsageError(f"cannot read {file}: {error.strerror}") from error
    with opened, _writing_to(path):
        reader = archive.Reader(opened, str(file))
        events = progress(reader.events(), reader.header.position, "Restoring")
        copying.build(Path(path), events, reader.keys.__getitem__, progress, shared)


@contextmanager
def _writing_to(place: FilePath) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UsageError(f"cannot write {place}: {error.strerror}") from error
