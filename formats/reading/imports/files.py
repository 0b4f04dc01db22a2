"""Detecting the format of a file to import, from its content."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from msgspec.structs import replace

from stackroom.domain.core import wording
from stackroom.formats.reading.imports.columns import read_entries
from stackroom.formats.reading.imports.counts import Columns
from stackroom.formats.reading.imports.entries import ImportEntry, Importer, Layout
from stackroom.formats.reading.input_file import InputFile, Unreadable
from stackroom.formats.reading.table import is_workbook
from stackroom.formats.reading.text import refuse_garbled, text_of
from stackroom.formats.writing.rejects import Place, Raw
from stackroom.projections.engine.workspace import Progress, Workspace
from stackroom.store.spool import Spool, spool_of

if TYPE_CHECKING:
    from stackroom.formats.reading.marc.records import Read

_BINARY_MARC = re.compile(rb"[0-9]{12}\x1e|\x1e\x1d")
_XML_ENCODING = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']((?!utf)[\w-]{1,20})", re.IGNORECASE)


@dataclass
class ImportFile:
    source: InputFile
    form: str | None  # What its rejects are saved as; None if it cannot be read.
    # May raise `Unreadable`, at any point.
    entries: Callable[[Progress, Importer], Iterable[ImportEntry]]
    content: bytes | Spool  # A MARC file may be very large, and is moved out of memory.
    records: int = 0
    columns: Columns | None = None
    # The records as they were read, for those entries that do not carry their own.
    raws: Callable[[], Iterable[tuple[Place, Raw]]] = tuple
    finish_reading: Callable[[], None] = lambda: None


def open_source(
    source: InputFile,
    kind: str,
    importer: type[Importer],
    chosen: Mapping[str, str],
    workspace: Workspace,
    *,
    keep_raw: bool,
) -> ImportFile:
    """Read the file, which needs no lock. Part of it may be left for `finish_reading`."""
    try:
        content = content_of(source)
        if isinstance(content, MarcFile):
            return _marc(source, kind, importer, chosen, content, workspace, keep_raw)
        return _table(source, kind, importer.layout, chosen, content)
    except Unreadable as error:
        fault = error

    def refuse(progress: Progress, importer: Importer) -> Iterable[ImportEntry]:
        raise fault

    return ImportFile(source, None, refuse, source.data)


class MarcFile(NamedTuple):
    form: str
    records: "Callable[[], Iterator[Read]]"
    total: int


def content_of(source: InputFile) -> MarcFile | str | None:
    """Its MARC records, or else its text. A workbook has neither."""
    if is_workbook(source):
        return None
    if _BINARY_MARC.search(source.data[:100_000]):
        from stackroom.formats.reading.marc.binary import read_binary
        from stackroom.formats.reading.marc.code_page_check import refuse_unnamed_code_page

        refuse_unnamed_code_page(source)
        return MarcFile("binary", lambda: read_binary(source), source.data.count(b"\x1d"))
    text = _declared_xml(source) or text_of(source, by_line=True)
    if re.match(r"\s*<[?!\w]", text):
        from stackroom.formats.reading.marc.marcxml import read_marcxml

        return MarcFile("text", lambda: read_marcxml(text), text.count("leader>") // 2)
    if re.match(r"\s*=(LDR|[0-9]{3}) ", text):
        from stackroom.formats.reading.marc.mnemonic import read_mnemonic

        return MarcFile("text", lambda: read_mnemonic(text), text.count("=LDR "))
    return text


def _table(
    source: InputFile, kind: str, layout: Layout, chosen: Mapping[str, str], text: str | None
) -> ImportFile:
    if text and re.match(r'\s*(\[\s*)?\{\s*"', text):
        raise Unreadable(f"this is JSON; {wording.verb('submit')} takes commands in that form")
    entries, columns = read_entries(source, kind, layout, chosen, text)

    def fresh(progress: Progress, importer: Importer) -> Iterator[ImportEntry]:
        for each in entries:
            yield replace(
                each, values={**each.values}, warnings=[*each.warnings], general=[*each.general]
            )

    return ImportFile(source, "table", fresh, source.data, len(entries), columns)


def _declared_xml(source: InputFile) -> str | None:
    """Text in the encoding that it declares, unless it has since been saved as UTF-8."""
    declared = _XML_ENCODING.match(source.data)
    if not declared or source.hints.encoding:
        return None
    for encoding in ("utf-8", declared[1].decode()):
        try:
            return source.data.decode(encoding).encode(errors="replace").decode()
        except (UnicodeError, LookupError):
            continue
    return None


def _marc(
    source: InputFile,
    kind: str,
    importer: type[Importer],
    chosen: Mapping[str, str],
    file: MarcFile,
    workspace: Workspace,
    keep_raw: bool,
) -> ImportFile:
    from stackroom.formats.reading.imports.marc_items import subfields_named
    from stackroom.formats.reading.imports.marc_reading import Converter, MarcReading
    from stackroom.formats.reading.marc.binary import has_holdings_records

    if kind not in ("books", "journals"):
        raise Unreadable(f"this is MARC, which describes books and journals; {kind} need a table")
    refuse_garbled(source)
    form, records, total = file
    converter = Converter(source, kind, importer, subfields_named(chosen), keep_raw)
    reading = MarcReading(converter, workspace.folder.path)
    content = spool_of(source.data, workspace.folder.path)
    if form == "binary" and not has_holdings_records(source.data):
        reading.read_later(content, total, workspace.progress)
    else:
        reading.read(workspace.progress(records(), total, "Reading"), records())
    source.data = b""
    columns = Columns(source.name, dict(chosen), []) if chosen else None
    return ImportFile(
        source, form, reading.entries, content, total, columns, reading.raws, reading.finish
    )
