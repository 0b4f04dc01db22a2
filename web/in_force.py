"""The values in force, from which the form of a command that changes or replaces them starts."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from stackroom.domain.core.shapes import fields_of
from stackroom.domain.kinds import REGISTERS
from stackroom.formats.writing.cells import cell
from stackroom.projections.dispatch import COMMANDS
from stackroom.web.forms import is_kept_if_omitted
from stackroom.web.visit import Visit

Values: TypeAlias = Mapping[str, Any]
# Gives every set of values that the command has made, latest last, within the records named.
Reader: TypeAlias = Callable[[Visit, str, Values], list[Values]]

ENTRIES_READ = 200


@dataclass(frozen=True)
class ValuesSource:
    read: Reader
    keys: tuple[str, ...] = ()  # The fields that say which values are meant.
    replaces: bool = True  # Whether the command replaces them all, or only those that it is given.


def _report(name: str) -> Reader:
    return lambda visit, command, keys: list(visit.report(name).rows)


def _of_journal(part: str) -> Reader:
    def read(visit: Visit, command: str, keys: Values) -> list[Values]:
        journal = visit.find("journal", keys["journal"]) if keys["journal"] else None
        if journal is None:
            return []
        parts = enumerate(journal.record[part], 1)
        return [{"journal": journal.record["journal"], "period": at, **each} for at, each in parts]

    return read


def _entries(visit: Visit, command: str, keys: Values) -> list[Values]:
    """For a setting that no report lists: what the entries that still stand have made of it."""
    rows = visit.library.audit(type=command, latest=ENTRIES_READ).rows
    positions = sorted({row["replaces"] or row["position"] for row in rows})
    entries = sorted(map(visit.library.entry, positions), key=lambda entry: entry.date)
    kept = {field.name for field in fields_of(COMMANDS[command]) if is_kept_if_omitted(field)}
    made: dict[tuple[str, ...], Values] = {}
    for fields in (entry.fields for entry in entries if entry.fields is not None):
        key = tuple(cell(fields.get(name)) for name in keys)
        made[key] = {k: v for k, v in made.get(key, {}).items() if k in kept} | fields
    return list(made.values())


def _library(visit: Visit, command: str, keys: Values) -> list[Values]:
    return [{x: getattr(visit.outline, x) for x in ("name", "address", "email", "time_zone")}]


SOURCES = {
    "ChangeBackVolumes": ValuesSource(
        _of_journal("back_volumes"), ("journal", "first_volume"), False
    ),
    "ChangeDistribution": ValuesSource(_of_journal("distributions"), ("journal", "copy"), False),
    "ChangeLibrary": ValuesSource(_library, replaces=False),
    "ChangeSubscription": ValuesSource(_of_journal("periods"), ("journal", "period"), False),
    "SetBorrowingLimits": ValuesSource(_report("borrowing-limits"), ("category",)),
    "SetClosedWeekdays": ValuesSource(_entries),
    "SetExchangeRate": ValuesSource(_entries, ("currency",)),
    "SetGraceDays": ValuesSource(_entries, ("frequency",)),
    "SetInvoiceSender": ValuesSource(_entries, ("sender",)),
    "SetLoanRule": ValuesSource(_report("loan-rules"), ("category", "loan_class")),
    "SetMatchingFunds": ValuesSource(_entries, ("fund",)),
    "SetOrderPolicy": ValuesSource(_entries, replaces=False),
    "SetPattern": ValuesSource(_of_journal("patterns"), ("journal",)),
    "SetReminderWording": ValuesSource(_entries, replaces=False),
    "SetRetention": ValuesSource(_entries),
    "SetTerm": ValuesSource(_entries, ("term",)),
    "SetTransitDays": ValuesSource(_entries, ("delivery",)),
}
# In ChangeOrder these mean the copies still to come and the price in the vendor's currency, which
# differ from the record's fields of the same names. A payment is posted to a fund only once.
_NOT_AS_RECORDED = {
    "ChangeOrder": {"copies", "price", "currency", "rate", "shares"},
    "ChangeJournalPayment": {"fund", "rate"},
}


@dataclass(frozen=True)
class InForce:
    values: Values
    others: list[dict[str, str]]  # The keys of every set of values, to go to one of them.


def in_force(visit: Visit, command: str, keys: Mapping[str, str]) -> InForce:
    """What a command in `SOURCES` would change, given its `keys` as they were typed."""
    source = SOURCES[command]
    rows = source.read(visit, command, keys)
    by_keys = {tuple(cell(row.get(name)) for name in keys): row for row in rows}
    values = by_keys.get(tuple(keys.values()))
    if values is None and rows and keys.get("journal") and not any(list(keys.values())[1:]):
        values = rows[-1] if "period" in keys else rows[0]  # The one that is most likely meant.
    others = [dict(zip(keys, each, strict=True)) for each in by_keys]
    return InForce({k: v for k, v in (values or {}).items() if k != "date"}, others)


def changed_kind(command: str) -> str | None:
    """The kind of record that a command like ChangeBook edits."""
    name = command.replace("JournalPayment", "Payment")
    return next((x for x in REGISTERS if name == f"Change{x.title().replace('-', '')}"), None)


def of_record(command: str, record: Values) -> Values:
    misleading = _NOT_AS_RECORDED.get(command, set())
    return {name: value for name, value in record.items() if name not in misleading}
