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
from stackroom.commands.reporting import resolve_cut
from stackroom.domain.library import currency
from stackroom.projections.snapshot import Snapshot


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

    def export_records(
        self,
        kind: Literal["books", "journals", "people"],
        /,
        format: str = "csv",
        *,
        as_of: DateLike | None = None,
        generation: int | None = None,
        copies: bool = True,
    ) -> bytes:
        """A file that imports again: csv, tsv or xlsx; marc, xml or mrk; for journals, kbart.

        In MARC a book's record has a 959 field for each of its `copies`.
        """
        from stackroom.commands.exporting.files import export_file

        day = optional_date(as_of, "as_of")

        def export(snapshot: Snapshot) -> bytes:
            known, dated = resolve_cut(snapshot, day, generation)
            with snapshot.state(known, dated) as state:
                return export_file(state, dated, kind, format, copies=copies)

        return self._workspace.read(export)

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
