"""The documents by which subscriptions were paid."""

from decimal import Decimal
from typing import Annotated, Literal

from stackroom.domain.core.fields import Day, FundRef, JournalRef, Money, SupplierRef, serial_of
from stackroom.domain.core.registers import Record, Register
from stackroom.domain.core.state import State, Table, Value

PaymentRef = Annotated[int, serial_of("payment")]
PaymentKind = Literal["main", "supplementary", "credit-note"]
Mode = Literal["cheque", "demand-draft", "exchange-note", "money-order", "transfer", "card", "cash"]


class PaymentDetails(Value):
    kind: PaymentKind
    amount: Decimal  # In its own currency, and never negative.
    currency: str
    document_date: Day
    mode: Mode | None = None
    number: str | None = None
    despatched: Day | None = None
    year: int | None = None
    invoice: str | None = None
    supplier: SupplierRef | None = None  # Only if it was named.

    @property
    def in_words(self) -> str:
        """Such as `USD 120.00, cheque no. 44 of 2024-01-05, sent 2024-01-08`."""
        paper = self.kind if self.kind == "credit-note" else self.mode or "payment"
        number = f" no. {self.number}" if self.number else ""
        sent = f", sent {self.despatched}" if self.despatched else ""
        document = f"{paper.replace('-', ' ')}{number} of {self.document_date}"
        return f"{self.currency} {self.amount:f}, {document}{sent}"


class Payment(Record):
    journal: JournalRef
    details: PaymentDetails
    # Where it was posted, and for how much in the library's currency.
    fund: FundRef | None = None
    posted: Money | None = None
    posted_to: SupplierRef | None = None

    @property
    def payee(self) -> int | None:
        return self.posted_to or self.details.supplier


PAYMENTS = Register("payment", Payment, "AddJournalPayment")
# By journal and payment.
JOURNAL_PAYMENTS = Table("journal-payment", tuple[int, int], bool)
# By journal and charge: those entered with RecordInvoice, which have no document here.
JOURNAL_INVOICES = Table("journal-invoice", tuple[int, int], bool)


def payments_for(state: State, journal: int) -> list[Payment]:
    payments = (PAYMENTS.get(state, key[1]) for key, _ in state.scan(JOURNAL_PAYMENTS, journal))
    return sorted(payments, key=lambda payment: payment.details.document_date)
