"""An uploaded file with the choices made about it, and running it as an import or a batch."""

from io import BytesIO
from typing import Any
from zlib import crc32

from stackroom.commands.outcome import Outcome
from stackroom.domain.core.errors import UsageError
from stackroom.formats.reading.imports.preview import FilePreview, SampledColumn, preview
from stackroom.formats.reading.imports.run import IMPORTERS
from stackroom.formats.reading.input_file import Hints, InputFile
from stackroom.formats.reading.table import folded
from stackroom.library import Library
from stackroom.projections.dispatch import COMMANDS
from stackroom.web.params import Params
from stackroom.web.site import UploadResult
from stackroom.web.upload_menus import MENUS, NO_SYSTEM
from stackroom.web.wording import words

_ENDINGS = {"table": "csv", "binary": "mrc", "text": "mrk"}


class Upload:
    def __init__(self, form: Params) -> None:
        _check(form)
        self.form = form
        self.system = None if form["system"] == NO_SYSTEM else form.text("system")
        self.preview = self._look()
        if not form["system"] and self.preview.system:
            self.system = self.preview.system
            self.preview = self._look()
        self.mapping = self._typed_map() or self._chosen_map()

    @property
    def holds(self) -> str:
        return self.preview.holds

    @property
    def shape(self) -> str:
        """Changes whenever the columns' menus would, so that stale choices are not applied."""
        keys = (f"{each.key}:{each.field}" for each in self.preview.columns)
        return str(crc32(" ".join((self.holds, self.form["type"], *keys)).encode(errors="replace")))

    @property
    def protectable(self) -> list[str]:
        """The fields that this file could change in records that are already held."""
        if self.holds not in ("books", "journals", "people"):
            return []
        if self.preview.form != "table":
            return sorted(IMPORTERS[self.holds].layout.kinds)
        return sorted({self.field_of(each) for each in self.preview.columns} - {""})

    def field_of(self, column: SampledColumn) -> str:
        """What the column's menu shows."""
        names = (folded(column.key), folded(column.name))
        chosen = (field for field, key in self.mapping.items() if key and folded(key) in names)
        return next(chosen, "" if column.field in self.mapping else column.field)

    def commands(self, library: Library) -> set[str]:
        """The names of the commands in it. An import has none that needs more than staff."""
        if self.holds != "commands":
            return set()
        return library.commands_in(*self.form.files, type=self.form.text("type"), **self._reading())

    def run(self, library: Library, *, again: bool = False, **choices: Any) -> UploadResult:
        rejects, files = BytesIO(), self.form.files
        options: dict[str, Any] = self._reading() | choices | {"date": self.form.text("date")}
        # Rows of several files may have different forms, which cannot be saved together.
        options["rejects"] = rejects if len(files) == 1 else None
        outcome: Outcome
        if self.holds == "commands":
            outcome = library.submit_files(
                *files, type=self.form.text("type"), again=again, **options
            )
        else:
            options["system"] = self.system
            protect = " ".join(self.form.all("protect")).replace(",", " ").split()
            kind: Any = self.holds
            outcome = library.import_files(kind, *files, protect=protect, **options)
        ending = _ENDINGS.get(self.preview.form, "txt")
        return UploadResult(
            outcome=outcome, holds=self.holds, rejects=rejects.getvalue(), ending=ending
        )

    def _hints(self) -> dict[str, Any]:
        names = ("encoding", "date_order", "decimal_mark", "sheet")
        header = {"yes": True, "no": False}.get(self.form["header"])
        return {name: self.form.text(name) for name in names} | {"header": header}

    def _reading(self) -> dict[str, Any]:
        return self._hints() | {"map": self.mapping}

    def _look(self) -> FilePreview:
        system: Any = self.system
        name, data = self.form.files[0]
        source = InputFile(name, data, Hints(**self._hints(), system=system))
        return preview(source, self.form.text("holds"), self.form.text("type"))

    def _typed_map(self) -> dict[str, str]:
        """From a program that posts lines of FIELD=COLUMN."""
        pairs = (line.partition("=") for line in self.form["map"].splitlines() if line.strip())
        return {field.strip(): column.strip() for field, _, column in pairs}

    def _chosen_map(self) -> dict[str, str]:
        """Only what the menus say differently from the columns' usual meaning."""
        if self.form["shape"] != self.shape or not self.preview.fields:
            return {}
        menus = [(x, self.form[f"column.{at}"]) for at, x in enumerate(self.preview.columns)]
        changed = [(column, field) for column, field in menus if field != column.field]
        mapping = {column.field: "" for column, _ in changed if column.field}
        return mapping | {field: column.key for column, field in changed if field}


def _check(form: Params) -> None:
    if not form.files:
        raise UsageError("choose a file")
    for name, choices in MENUS.items():
        if name != "encoding" and form[name] not in ("", *choices):
            raise UsageError(f"choose “{words(name)}” from its list")
    if form["type"] and form["type"] not in COMMANDS:
        raise UsageError("choose what the rows are from the list")
