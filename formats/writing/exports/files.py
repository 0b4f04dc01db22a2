"""The export formats for each kind of record."""

from datetime import date

from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.state import State

_TABLES, _MARC = ("csv", "tsv", "xlsx"), ("marc", "xml", "mrk")
FORMS = {"books": _TABLES + _MARC, "journals": (*_TABLES, *_MARC, "kbart"), "people": _TABLES}


def export_file(
    state: State, day: date, kind: str, form: str, *, copies: bool, holdings: bool = False
) -> bytes:
    if kind not in FORMS:
        raise UsageError(f"kind must be one of {', '.join(FORMS)}, not {kind!r}")
    if form not in FORMS[kind]:
        raise UsageError(f"{kind} can be exported as {', '.join(FORMS[kind])}, not {form!r}")
    if holdings and not (kind == "journals" and form in _MARC):
        raise UsageError("holdings records are written only for journals, and only in MARC")
    if form in _MARC:
        from stackroom.formats.writing.exports.marc import marc_file

        return marc_file(state, kind, form, copies=copies, holdings_on=day if holdings else None)
    from stackroom.formats.writing.exports import kbart, records, tables

    if form == "kbart":
        return kbart.kbart_file(state, day)
    return tables.table_file(records.sheet_of(state, kind), form)
