"""Cataloguing a book or a journal, or ordering a book, from a record that was looked up."""

from collections.abc import Generator, Iterator, Mapping
from typing import Any

import msgspec

from stackroom.commands.arguments import optional_date
from stackroom.commands.lines import Line, line_from
from stackroom.commands.outcome import Outcome
from stackroom.commands.processor import Batch, process_plan
from stackroom.domain.books.cataloguing import AddBook
from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError, quoted
from stackroom.domain.core.messages import Command, Refusal
from stackroom.domain.core.registers import new_serial
from stackroom.domain.core.state import State
from stackroom.domain.orders.descriptions import DescribeOrder
from stackroom.domain.orders.ordering import PlaceOrder
from stackroom.domain.orders.records import ORDERS
from stackroom.formats.reading.imports.book_headings import Headings, take_headings
from stackroom.formats.reading.imports.books import BookImporter
from stackroom.formats.reading.imports.entries import ImportEntry, Values, present
from stackroom.formats.reading.imports.run import run_import
from stackroom.formats.reading.input_file import InputFile
from stackroom.formats.reading.marc.mnemonic import as_mnemonic
from stackroom.formats.reading.marc.records import to_json
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.workspace import Workspace
from stackroom.services.lookup.found import FoundRecord

SOURCE = "lookup"


def enter(
    workspace: Workspace,
    found: FoundRecord,
    command: str,
    typed: Mapping[str, Any],
    operator: str | None,
) -> Outcome:
    """One generation: the headings that the library lacks, and then the book or the order."""
    if command == "AddJournal":
        return _add_journal(workspace, found, typed, operator)
    if command not in _STEPS:
        raise UsageError(
            f"give AddBook, AddJournal, DescribeOrder or PlaceOrder, not {quoted(command)}"
        )

    def plan(snapshot: Snapshot) -> Iterator[Line]:
        entry = ImportEntry(file=SOURCE, line=1, raw="", values=present(found.book))
        headings = _described(snapshot.tables, entry)
        try:
            while True:
                yield Line(SOURCE, 1, next(headings))
        except StopIteration as done:
            described = done.value | {"marc": to_json(found.record)}
        except Refusal as refusal:
            yield Line(SOURCE, 1, refusal)
            return
        for fields in _STEPS[command](snapshot.tables, described, typed):
            yield line_from(fields, SOURCE, 1, warnings=tuple(entry.warnings))
            entry.warnings.clear()

    batch = Batch((), SOURCE, operator, optional_date(typed.get("date"), "date"))
    return process_plan(workspace, batch, plan, lambda snapshot, label, refused: label)


def _add_journal(
    workspace: Workspace, found: FoundRecord, typed: Mapping[str, Any], operator: str | None
) -> Outcome:
    """An import gives the journal its code, its publisher and its frequency."""
    if typed:
        raise UsageError(f"a journal's record takes no {wording.field(next(iter(typed)))}")
    file = InputFile(SOURCE, as_mnemonic(found.record).encode(errors="replace"))
    return run_import(workspace, Batch((), SOURCE, operator), "journals", [file], {}, (), None)


def _described(state: State, entry: ImportEntry) -> Generator[Command, None, Values]:
    """As in an import, a value that cannot be kept costs a warning and not the whole record."""
    values = take_headings(entry)
    values |= BookImporter(state, frozenset()).checked(entry, AddBook)
    coded: Values = msgspec.to_builtins((yield from Headings(state).coded(values)))
    return coded


def _cataloguing(state: State, described: Values, typed: Mapping[str, Any]) -> Iterator[Values]:
    yield present({**described, **typed, "type": "AddBook"})


def _ordering(state: State, described: Values, typed: Mapping[str, Any]) -> Iterator[Values]:
    wanted = {n: value for n, value in described.items() if n in PlaceOrder.__struct_fields__}
    wanted.pop("notes", None)  # An order's notes are about the purchase.
    serial = new_serial(state)
    yield present({**wanted, **typed, "type": "PlaceOrder"})
    if order := state.get(ORDERS.records, serial):
        yield from _describing(state, described, {"order": order.code})


def _describing(state: State, described: Values, typed: Mapping[str, Any]) -> Iterator[Values]:
    kept = {n: value for n, value in described.items() if n in DescribeOrder.__struct_fields__}
    isbns = [*filter(None, [described.get("isbn")]), *described.get("other_isbns", ())]
    yield {**kept, "isbns": isbns, **typed, "type": "DescribeOrder"}


_STEPS = {"AddBook": _cataloguing, "DescribeOrder": _describing, "PlaceOrder": _ordering}
