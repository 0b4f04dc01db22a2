"""Copying a library out, and making one from a copy."""

from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import BinaryIO, Self

from stackroom.commands import archive, backups, copying
from stackroom.commands.api.base import (
    DateLike,
    FilePath,
    Opened,
    optional_date,
)
from stackroom.commands.creation import check_not_url, check_vacant, shared_log
from stackroom.commands.errors import UsageError
from stackroom.commands.own_folder import check_outside
from stackroom.commands.source import Source
from stackroom.projections.workspace import Progress, unwatched
from stackroom.store.files import replacing


class Copies(Opened):
    def rebuild(
        self,
        *,
        into: FilePath | None = None,
        as_of: DateLike | None = None,
        generation: int | None = None,
    ) -> int:
        """Make the projections again, or, `into` a new folder, the library as it once stood.

        Returns the latest generation of the result.
        """
        day, progress = optional_date(as_of, "as_of"), self._workspace.progress
        if into is None:
            if day or generation is not None:
                raise UsageError("a past cut becomes a library of its own; name it with --into")
            return self._workspace.rebuild().number
        check_outside(self.path, Path(into))
        check_vacant(Path(into))
        source = Source.salvaged(self._workspace, generation)
        log = source.events(progress, "Copying")
        events = copying.cut_by_date(source.keys, log, day) if day else log
        with _writing_to(into):
            return copying.build(Path(into), events, source.key, progress).number

    def backup(self, to: FilePath, *, keep: int | None = None) -> backups.Backup:
        """Write one checked file: `to` itself if it ends in .gz, else a new one in that folder."""
        if keep is not None and keep < 1:
            raise UsageError("keep must be at least 1")
        check_not_url(Path(to))
        check_outside(self.path, Path(to))
        source = Source.whole(self._workspace)
        with _writing_to(to):
            return backups.back_up(source, self.path, Path(to), keep, self._workspace.progress)

    def export_events(self, to: FilePath | BinaryIO, *, anonymous: bool = False) -> None:
        """Write the whole log as JSON Lines; if `anonymous`, as though all were forgotten."""
        if isinstance(to, str | PathLike):
            check_outside(self.path, Path(to))
            path = Path(to)
            is_special = path.exists() and not path.is_file()  # A pipe must not be replaced.
            with (
                _writing_to(to),
                path.open("wb") if is_special else replacing(path.resolve()) as file,
            ):
                self.export_events(file, anonymous=anonymous)
        else:
            source, progress = Source.whole(self._workspace), self._workspace.progress
            backups.write_events(source, to, progress, readable=True, anonymous=anonymous)

    @classmethod
    def restore(
        cls,
        file: FilePath,
        path: FilePath = "library",
        *,
        log: str | None = None,
        progress: Progress = unwatched,
    ) -> Self:
        """Make a library from a backup or exported events, in a folder that is new or empty.

        `log` is the URL of an empty PostgreSQL database in which to keep its log.
        """
        shared = shared_log(log)
        try:
            opened = Path(file).open("rb")  # noqa: SIM115
        except OSError as error:
            raise UsageError(f"cannot read {file}: {error.strerror}") from error
        with opened, _writing_to(path):
            reader = archive.Reader(opened, str(file))
            events = progress(reader.events(), reader.header.position, "Restoring")
            copying.build(Path(path), events, reader.keys.__getitem__, progress, shared)
        return cls(path, progress=progress)


@contextmanager
def _writing_to(place: FilePath) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UsageError(f"cannot write {place}: {error.strerror}") from error
