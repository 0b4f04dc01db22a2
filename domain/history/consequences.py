"""What `undo` and `correct` must know of the subjects, beyond what events and tables declare."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from stackroom.domain.books.finding import copies_ever
from stackroom.domain.books.headings import SubjectDeleted
from stackroom.domain.books.merging import SubjectsMerged, TitlesMerged
from stackroom.domain.books.records import BOOKS
from stackroom.domain.circulation import fines
from stackroom.domain.circulation.calendar import CALENDAR_ENTRIES
from stackroom.domain.circulation.limits import LIMITS
from stackroom.domain.circulation.rules import RULES, TERMS
from stackroom.domain.circulation.settlements import FinePaid, FineWaived
from stackroom.domain.core.messages import Event, Refusal, RefusalCode
from stackroom.domain.core.state import State, Table
from stackroom.domain.journals.subject_groups import SubjectGroupDeleted
from stackroom.domain.journals.titles import JournalDeleted
from stackroom.domain.kinds import REGISTERS
from stackroom.domain.library import currency
from stackroom.domain.orders import ledger
from stackroom.domain.orders.charge_records import CHARGES, VOUCHERS
from stackroom.domain.orders.paid_before import payment_file_date
from stackroom.domain.orders.records import FUNDS, MATCHING, POLICY, RATES
from stackroom.domain.orders.years import YearClosed
from stackroom.domain.people.merging import PeopleMerged
from stackroom.domain.people.records import PEOPLE
from stackroom.domain.suppliers.countries import CountryDeleted
from stackroom.domain.suppliers.directory import SupplierDeleted
from stackroom.domain.suppliers.merging import SuppliersMerged

# For each kind of serial, the table in which an event that adds such a record writes it.
RECORD_TABLES: dict[str, Table[int, Any]] = {
    **{kind: register.records for kind, register in REGISTERS.items()},
    "charge": CHARGES,
    "opening": ledger.OPENINGS,
}

# Their rules look at records that they do not name, so any earlier change may affect them.
ALWAYS_CHECKED = (
    CountryDeleted,
    JournalDeleted,
    SubjectDeleted,
    SubjectGroupDeleted,
    SupplierDeleted,
    TitlesMerged,
    SubjectsMerged,
    PeopleMerged,
    SuppliersMerged,
    YearClosed,
)

# When one of these changes, the entries that follow are looked at, to warn of those made under it.
RULE_TABLES = (CALENDAR_ENTRIES, LIMITS, MATCHING, POLICY, RATES, RULES, TERMS)

# The other refusals come from a rule, a price or a balance, and leave a history that is possible.
_IMPOSSIBLE: frozenset[RefusalCode] = frozenset(
    {
        "already-paid",
        "cancelled",
        "cannot-undo",
        "duplicate",
        "in-use",
        "no-hold",
        "not-on-loan",
        "on-hold",
        "on-loan",
        "out-of-order",
        "unknown-record",
        "void",
    }
)


def cannot_stand(event: Event, refusal: Refusal) -> bool:
    """Whether an event whose command would now be refused must go, or is merely odd."""
    # Money that was taken stays taken, and leaves the reader in credit.
    return refusal.code in _IMPOSSIBLE and not isinstance(event, FinePaid | FineWaived)


def neighbours(state: State, serial: int) -> list[int]:
    """The records whose events may depend on this one without naming it."""
    book = state.get(BOOKS.records, serial)
    return [each.serial for each in copies_ever(state, book.work)] if book else []


def running_totals(state: State, kind: str, serial: int) -> list[tuple[Table[Any, Any], Any]]:
    """The rows that a rule checks against the present, even for a record that came later."""
    years = ledger.open_years(state) if kind == FUNDS.kind else []
    return [(ledger.BALANCES, (serial, "available", year)) for year in years]


def left_odd(
    before: State, after: State, changed: Callable[[Table[Any, Any]], Iterable[Any]]
) -> Iterator[str]:
    """Warnings about the state that an amendment leaves. `changed` gives a table's changed keys."""
    text = currency(after).text
    for fund, account, year in changed(ledger.BALANCES):
        old, new = (
            each.get(ledger.BALANCES, (fund, account, year)) or 0 for each in (before, after)
        )
        if account == "available" and new < min(old, 0):
            yield f"{FUNDS.describe(FUNDS.get(after, fund))} is now overdrawn by {text(-new)}"
    for person in changed(fines.BALANCES):
        old, new = (
            (each.get(fines.BALANCES, person) or fines.Balance()).owed for each in (before, after)
        )
        if new < min(old, 0):
            yield (
                f"{PEOPLE.describe(PEOPLE.get(after, person))} has now paid, or been let off, "
                f"{text(-new)} more than they owe; refund it, or correct that entry too"
            )
    for serial in changed(PEOPLE.records):
        if (now_held := after.get(PEOPLE.records, serial)) and now_held.forgotten:
            yield "this concerns a person who has been forgotten, and who they were stays erased"
    way_out = ", then void it and prepare a new one, which will go into the next file"
    for serial in changed(VOUCHERS.records):
        was, now = before.get(VOUCHERS.records, serial), after.get(VOUCHERS.records, serial)
        is_same = (
            was and now and (now.bill.vendor, now.bill.total) == (was.bill.vendor, was.bill.total)
        )
        if was and not is_same and (sent := payment_file_date(before, serial)):
            yield (
                f"voucher {was.code} was in the payment file of {sent}, "
                f"for {text(was.bill.total)}; stop its payment{way_out if now else ''}"
            )
