"""Which records cannot be deleted because a journal needs them."""

from stackroom.domain.books.records import BOOKS
from stackroom.domain.core import wording
from stackroom.domain.core.registers import Record
from stackroom.domain.core.state import State
from stackroom.domain.journals.binding_records import UNITS, BindingUnit, issues_on_loan
from stackroom.domain.journals.payment_records import JOURNAL_INVOICES, payments_for
from stackroom.domain.journals.records import DISTRIBUTIONS, JOURNALS, Journal, SubjectGroup
from stackroom.domain.suppliers.records import SUPPLIERS, Country, Supplier


def why_needed(state: State, record: Record) -> str | None:
    """The reason and the remedy, worded to follow the record's name in a refusal."""
    if reason := _why_binding_needs(state, record):
        return reason
    if not isinstance(record, Supplier | Country | SubjectGroup | Journal):
        return None
    for journal in JOURNALS.all(state):
        details = journal.details
        named = (*details.suppliers, *details.subjects, details.country_code, details.merged_into)
        if record.serial in named:
            return f"is named by {JOURNALS.describe(journal)}; change that first"
        for period in journal.subscription(state).periods if isinstance(record, Supplier) else ():
            if period.agency and period.agency.vendor == record.serial:
                return (
                    f"is the vendor of {JOURNALS.describe(journal)} until {period.expires}; "
                    f"change that with {wording.command('ChangeSubscription')} first"
                )
    if isinstance(record, Country):
        for supplier in SUPPLIERS.all(state):
            if supplier.details.country_code == record.serial:
                return f"is named by {SUPPLIERS.describe(supplier)}; change that first"
    if isinstance(record, Journal):
        for (_, copy), distribution in state.scan(DISTRIBUTIONS, record.serial):
            if distribution.readers(state):
                command = wording.command("DeleteDistribution")
                return f"has copy {copy} routed; end that with {command} first"
        if payments_for(state, record.serial) or state.scan(JOURNAL_INVOICES, record.serial):
            return "has payments; change its status to discontinued instead"
    return None


def _why_binding_needs(state: State, record: Record) -> str | None:
    if isinstance(record, BindingUnit) and record.book:
        book = BOOKS.get(state, record.book)
        return None if book.deleted else f"is bound as {BOOKS.describe(book)}; delete that first"
    if not isinstance(record, Journal | Supplier):
        return None
    for unit in UNITS.all(state):
        if record.serial in (unit.journal, unit.binder) and not unit.returned:
            return f"is named by {UNITS.describe(unit)}, which is not yet bound; settle that first"
    for serial in issues_on_loan(state, record.serial):
        return f"has {BOOKS.describe(BOOKS.get(state, serial))} on loan; discharge it first"
    return None
