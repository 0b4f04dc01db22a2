"""Giving the library commands."""

import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from stackroom.commands.api.base import DateLike, FilePath, Opened, optional_date
from stackroom.commands.errors import UsageError
from stackroom.commands.lines import Line, line_from
from stackroom.commands.outcome import Outcome
from stackroom.commands.processor import Batch, process
from stackroom.commands.readers.json_lines import read_json_lines
from stackroom.commands.rejects import write_rejects


class Batches(Opened):
    def do(
        self, command: str, /, *, operator: str | None = None, dry_run: bool = False, **fields: Any
    ) -> Outcome:
        """One command as one generation, never taken for a repeat."""
        line = line_from({**fields, "type": command}, "do", 1)
        return process(self._workspace, Batch([line], "do", operator, dry_run=dry_run, again=True))

    def submit(
        self,
        commands: Iterable[Mapping[str, Any]],
        *,
        date: DateLike | None = None,
        dry_run: bool = False,
        keep_going: bool = False,
        again: bool = False,
        operator: str | None = None,
        source: str = "python",
    ) -> Outcome:
        """A batch of commands, each a mapping with a `type`: all or nothing, or `keep_going`."""
        lines = [line_from(fields, source, number) for number, fields in enumerate(commands, 1)]
        day = optional_date(date, "date")
        return process(
            self._workspace, Batch(lines, source, operator, day, dry_run, keep_going, again)
        )

    def submit_files(
        self,
        *files: FilePath,
        date: DateLike | None = None,
        dry_run: bool = False,
        keep_going: bool = False,
        again: bool = False,
        rejects: FilePath | None = None,
        operator: str | None = None,
    ) -> Outcome:
        """As `submit`, from files; `-` is standard input. Refused lines are saved to `rejects`."""
        lines: list[Line] = []
        for file in map(str, files):
            try:
                data = sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()
            except OSError as error:
                raise UsageError(f"cannot read {file}: {error.strerror}") from error
            lines += read_json_lines(data, file)
        source = ", ".join(Path(file).name for file in files)
        day = optional_date(date, "date")
        outcome = process(
            self._workspace, Batch(lines, source, operator, day, dry_run, keep_going, again)
        )
        if rejects and outcome.refused:
            with open(rejects, "wb") as saved:
                write_rejects(saved, lines, outcome.refused)
        return outcome
