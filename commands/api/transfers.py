"""Moving records in from other systems, and out again."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePath
from typing import Literal

from stackroom.commands.api.base import DateLike, FilePath, Opened, optional_date
from stackroom.commands.errors import UsageError
from stackroom.commands.importing.outcome import Imported
from stackroom.commands.processor import Batch
from stackroom.commands.readers.source import DateOrder, DecimalMark, File, Hints, Source, load
from stackroom.commands.rejects import Rejects
from stackroom.domain.library import currency


class Transfers(Opened):
    def import_files(
        self,
        kind: Literal["books", "journals", "people"],
        /,
        *files: File,
        map: Mapping[str, str] | None = None,
        protect: Iterable[str] = (),
        date: DateLike | None = None,
        dry_run: bool = False,
        keep_going: bool = False,
        rejects: FilePath | None = None,
        operator: str | None = None,
        encoding: str | None = None,
        date_order: DateOrder | None = None,
        decimal_mark: DecimalMark | None = None,
        sheet: str | None = None,
    ) -> Imported:
        """Add the records that are new and change those that differ, from MARC or a table.

        `map` names a field's column, or its MARC subfield, as in `{"barcode": "952p"}`. Fields in
        `protect` are not changed in records already held. The rest is as for `submit_files`.
        """
        from stackroom.commands.importing.run import run_import

        day = optional_date(date, "date")
        saved = Rejects(rejects, files, self.path) if rejects else None
        sources = self._load(files, encoding, date_order, decimal_mark, sheet)
        batch = Batch((), source_label(sources), operator, day, dry_run, keep_going)
        return run_import(self._workspace, batch, kind, sources, map or {}, protect, saved)

    def _load(
        self,
        files: Sequence[File],
        encoding: str | None,
        date_order: DateOrder | None = None,
        decimal_mark: DecimalMark | None = None,
        sheet: str | None = None,
    ) -> list[Source]:
        if not files:
            raise UsageError("name at least one file")
        code = self._workspace.read(lambda snapshot: currency(snapshot.tables).code)
        hints = Hints(encoding, date_order, decimal_mark, sheet, code)
        return [load(file, hints) for file in files]


def source_label(sources: Iterable[Source]) -> str:
    return ", ".join(PurePath(source.name).name for source in sources)
