"""Quick looks, for a program that shows the library page by page."""

import msgspec

from stackroom.commands.api.base import DateLike, generation_numbered, optional_date
from stackroom.commands.api.transfers import Transfers
from stackroom.commands.readers.batch import read_commands
from stackroom.commands.readers.source import DateOrder, DecimalMark, File
from stackroom.commands.reporting import resolve_cut
from stackroom.domain.library import identity
from stackroom.domain.messages import Command
from stackroom.projections.names import Namer
from stackroom.projections.snapshot import Snapshot


class Outline(msgspec.Struct, frozen=True):
    name: str
    currency: str
    as_of: str
    generation: int
    latest: int  # The last generation there is.


class BatchOutline(msgspec.Struct, frozen=True):
    generation: int
    recorded: str
    operator: str
    source: str
    accepted: int
    first: str  # Its first event, in words.


class Outlines(Transfers):
    def outline(self, *, as_of: DateLike | None = None, generation: int | None = None) -> Outline:
        """Which library this is, and the cut that a report would be given."""
        asked = optional_date(as_of, "the date")

        def look(snapshot: Snapshot) -> Outline:
            known, day = resolve_cut(snapshot, asked, generation)
            library = identity(snapshot.tables)
            cut = day.isoformat(), known.number
            return Outline(library.name, library.currency.code, *cut, snapshot.head.number)

        return self._workspace.read(look)

    def recent_batches(self, limit: int, *, last: int | None = None) -> list[BatchOutline]:
        """Generations, newest first, counting back from `last`."""

        def look(snapshot: Snapshot) -> list[BatchOutline]:
            names, top = Namer(snapshot.tables), generation_numbered(snapshot, last).number
            return [
                BatchOutline(
                    each.number,
                    each.label.recorded,
                    each.label.operator,
                    each.label.source,
                    each.events,
                    snapshot.event(each.first).sentence(names) if each.events else "",
                )
                for each in map(snapshot.generation, range(top, max(top - limit, -1), -1))
            ]

        return self._workspace.read(look)

    def commands_in(
        self,
        *files: File,
        type: str | None = None,
        encoding: str | None = None,
        date_order: DateOrder | None = None,
        decimal_mark: DecimalMark | None = None,
        sheet: str | None = None,
    ) -> set[str]:
        """The names of the commands that `submit_files` would try, card decks apart."""
        sources = self._load(files, encoding, date_order, decimal_mark, sheet)
        read = (read_commands(source, type, None, keep_raw=False) for source in sources)
        return {
            line.command.__class__.__name__
            for lines in read
            if isinstance(lines, list)
            for line in lines
            if isinstance(line.command, Command)
        }
