"""What a journal has cost in each year, from its payments and its invoices."""

from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal

from stackroom.domain.core.state import State
from stackroom.domain.journals.payment_records import JOURNAL_INVOICES, payments_for
from stackroom.domain.journals.records import Journal
from stackroom.domain.library import currency
from stackroom.domain.orders.charge_records import CHARGES


@dataclass
class YearPrice:
    own: int = 0  # In minor units of the library's currency.
    # Payments in other currencies that were never posted, and so have no rate.
    foreign: dict[str, Decimal] = field(default_factory=dict)

    @property
    def is_paid(self) -> bool:
        return self.own > 0 or any(amount > 0 for amount in self.foreign.values())

    def in_words(self, state: State) -> str:
        """Such as `300.00`, or `300.00 + EUR 20.00`."""
        own = [currency(state).text(self.own)] if self.own or not self.foreign else []
        return " + ".join([*own, *(f"{code} {x:f}" for code, x in self.foreign.items())])


def prices_by_year(state: State, journal: Journal) -> dict[int, YearPrice]:
    """Net of credit notes. What names no year counts in the year of its own date."""
    prices, own = defaultdict[int, YearPrice](YearPrice), currency(state)
    keys = state.scan(JOURNAL_INVOICES, journal.serial)
    invoices = [state.need(CHARGES, serial) for (_, serial), _ in keys]
    invoiced = {(each.charge.invoice, each.charge.total < 0) for each in invoices}
    year_of_invoice: dict[str | None, int] = {}
    for payment in payments_for(state, journal.serial):
        details, is_credit = payment.details, payment.details.kind == "credit-note"
        year = details.year or details.document_date.year
        amount = -details.amount if is_credit else details.amount
        if payment.posted is not None:
            prices[year].own += payment.posted
        elif (details.invoice, is_credit) in invoiced:  # It pays an invoice that is counted below.
            year_of_invoice[details.invoice] = year
        elif details.currency == own.code:
            prices[year].own += own.minor(amount)
        else:
            foreign = prices[year].foreign
            foreign[details.currency] = foreign.get(details.currency, 0) + amount
    for each in invoices:
        prices[year_of_invoice.get(each.charge.invoice, each.date.year)].own += each.charge.total
    return dict(prices)
