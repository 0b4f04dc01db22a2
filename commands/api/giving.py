"""Giving the library commands."""

from collections.abc import Iterable, Mapping
from typing import Any

from stackroom.commands.api.base import DateLike, Opened, optional_date
from stackroom.commands.errors import UsageError
from stackroom.commands.lines import line_from
from stackroom.commands.outcome import Outcome
from stackroom.commands.processor import Batch, process
from stackroom.commands.values import shown


class Giving(Opened):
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
        lines = []
        for number, fields in enumerate(commands, 1):
            if not isinstance(fields, (dict, Mapping)):
                raise UsageError(f"give a list of mappings; item {number} is {shown(fields)}")
            lines.append(line_from(fields, source, number))
        day = optional_date(date, "date")
        return process(
            self._workspace, Batch(lines, source, operator, day, dry_run, keep_going, again)
        )
