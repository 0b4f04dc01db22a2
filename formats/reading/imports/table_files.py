"""Opening any file of records that is not MARC as a table."""

from collections.abc import Collection, Mapping

from stackroom.domain.core import wording
from stackroom.formats.reading import bibtex, citations, symphony
from stackroom.formats.reading.imports import table_exports
from stackroom.formats.reading.input_file import InputFile, System, Unreadable
from stackroom.formats.reading.table import (
    InputTable,
    folded,
    garbled_rows,
    mapped_names,
    read_grid,
    with_header,
)


class NoSystemNamed(Unreadable):
    """The file can be read only as an export from SLiMS, and the user has not said that it is."""

    system: System = "slims"


def open_table(
    source: InputFile,
    text: str | None,
    names: Collection[str],
    chosen: Mapping[str, str],
) -> InputTable | None:
    """None if the file is empty. `names` are the usual names of columns, folded."""
    if text and (table := _from_tags(text)):
        table.faults |= garbled_rows(source, table.rows)
        return table if table.rows else None
    known = {*names, *mapped_names(chosen)}

    def score(cells: list[str]) -> int:
        return len(set(map(folded, cells)) & known)

    system = source.hints.system
    grid = read_grid(source, score, text)
    if grid is None:
        return None
    table = None if source.hints.header else table_exports.slims_without_header(grid)
    if table and system != "slims" and not any(chosen.values()):
        raise NoSystemNamed(
            "this looks like an export from SLiMS, with no row that names its columns; "
            f"import it with {wording.option('system', 'slims')}"
        )
    if table is None or system != "slims":
        table = with_header(source, grid, score, chosen)
    if system == "slims":
        table_exports.mend_slims_quotes(table)
    return table


def _from_tags(text: str) -> InputTable | None:
    """The forms in which each value has a tag, and a record takes several lines."""
    if symphony.is_flat_file(text):
        return symphony.read_flat_file(text)
    if citations.is_ris(text):
        return citations.read_ris(text)
    return bibtex.read_bibtex(text) if bibtex.is_bibtex(text) else None
