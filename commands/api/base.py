"""What every part of `Library` stands on."""

from datetime import date
from os import PathLike
from pathlib import Path
from typing import Self, TypeAlias

from stackroom.commands.errors import UsageError
from stackroom.commands.values import parse_date
from stackroom.projections.snapshot import Snapshot
from stackroom.projections.workspace import Progress, Workspace, unwatched
from stackroom.store.folder import Folder
from stackroom.store.log import Generation

FilePath: TypeAlias = str | PathLike[str]
DateLike: TypeAlias = date | str


class Opened:
    def __init__(self, path: FilePath = "library", *, progress: Progress = unwatched) -> None:
        """Open the library in a folder. Raises `LibraryError` if it is missing or unusable."""
        self.path = Path(path)
        self._open: Workspace | None = Workspace(Folder(self.path), progress)

    @property
    def _workspace(self) -> Workspace:
        if self._open is None:
            raise UsageError(f"this Library has been closed; open {self.path} again")
        return self._open

    def close(self) -> None:
        workspace, self._open = self._open, None
        if workspace:
            workspace.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()


def optional_date(value: DateLike | None, name: str) -> date | None:
    try:
        return None if value is None else parse_date(value)
    except ValueError as error:
        raise UsageError(f"{name} {error}") from None


def generation_numbered(snapshot: Snapshot, number: int | None) -> Generation:
    """That generation, or with None the latest."""
    if number is None:
        return snapshot.head
    if type(number) is not int:
        raise UsageError(f"a generation is a whole number, not {number!r}")
    if not 0 <= number <= snapshot.head.number:
        raise UsageError(f"there is no generation {number}; the latest is {snapshot.head.number}")
    return snapshot.generation(number)
