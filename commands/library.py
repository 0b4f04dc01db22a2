"""The Python API. The command line and the web desk use nothing else."""

from pathlib import Path
from typing import Self

from stackroom.commands.api.base import FilePath
from stackroom.commands.api.batches import Batches
from stackroom.commands.api.finding import Finding
from stackroom.commands.api.history import History
from stackroom.commands.api.outlines import Outlines
from stackroom.commands.api.reports import Reports
from stackroom.commands.creation import create


class Library(Batches, Outlines, Reports, Finding, History):
    """One library, in one folder. Threads may share it, and other processes may use the folder."""

    @classmethod
    def create(
        cls,
        path: FilePath = "library",
        *,
        name: str | None = None,
        currency: str | None = None,
        log: str | None = None,
        operator: str | None = None,
    ) -> Self:
        """Make a library, as generation 0, in a folder that is new or empty.

        It is called Library and counts in USD unless told otherwise. `log` is the URL of a
        PostgreSQL database in which to keep the log; if a library is there already, this joins it.
        """
        create(Path(path), name, currency, operator, log)
        return cls(path)
