"""Giving the library files of commands."""

from stackroom.commands.api.base import DateLike, FilePath, optional_date
from stackroom.commands.api.giving import Giving
from stackroom.commands.api.transfers import Transfers, source_label
from stackroom.commands.decks.recognition import Program
from stackroom.commands.errors import UsageError
from stackroom.commands.lines import Line, command_named
from stackroom.commands.outcome import Outcome
from stackroom.commands.processor import Batch, process
from stackroom.commands.readers.source import DateOrder, DecimalMark, File
from stackroom.commands.rejects import Rejects
from stackroom.domain.messages import Refusal


class Batches(Giving, Transfers):
    def submit_files(
        self,
        *files: File,
        type: str | None = None,
        deck: Program | None = None,
        date: DateLike | None = None,
        dry_run: bool = False,
        keep_going: bool = False,
        again: bool = False,
        rejects: FilePath | None = None,
        operator: str | None = None,
        encoding: str | None = None,
        date_order: DateOrder | None = None,
        decimal_mark: DecimalMark | None = None,
        sheet: str | None = None,
    ) -> Outcome:
        """As `submit`, from JSON, CSV, TSV, XLSX or card decks. Refusals are saved to `rejects`.

        A file is a path, `-` for standard input, or a pair of a name and its bytes. `type` is the
        command for rows that name none. The last four options settle what a file leaves open.
        """
        from stackroom.commands.readers.batch import Deck, read_commands

        day = optional_date(date, "date")
        if deck not in (None, "jurn", "book-control"):
            raise UsageError("deck must be jurn or book-control")
        try:
            command = command_named(type).__name__ if type else None
        except Refusal as refusal:
            raise UsageError(refusal.message) from None
        saved = Rejects(rejects, files, self.path) if rejects else None
        sources = self._load(files, encoding, date_order, decimal_mark, sheet)
        lines: list[Line] = []
        decks: list[Deck] = []
        for source in sources:
            found = read_commands(source, command, deck, keep_raw=bool(saved))
            if isinstance(found, Deck):
                decks.append(found)
            elif found:
                lines += found
            else:
                source.warn("there are no commands in it")
        batch = Batch(lines, source_label(sources), operator, day, dry_run, keep_going, again)
        outcome: Outcome
        if decks:
            from stackroom.commands.decks.run import run_decks

            if lines:
                raise UsageError(
                    f"{decks[0].file} is a card deck; submit it apart from {lines[0].file}"
                )
            outcome, lines = run_decks(self._workspace, batch, decks)
        else:
            outcome = process(self._workspace, batch)
        outcome.warnings[:0] = [each for source in sources for each in source.warnings.values()]
        if saved:
            saved.save(outcome, (((x.file, x.number), x.raw) for x in lines), commands=True)
        return outcome
