"""Payment documents for journals."""

from stackroom.domain.core.state import Tables
from stackroom.domain.journals.payment_records import (
    JOURNAL_INVOICES,
    JOURNAL_PAYMENTS,
    PAYMENTS,
    Payment,
)
from stackroom.domain.journals.payments import (
    PaymentAdded,
    PaymentChanged,
    PaymentDeleted,
    PaymentEvent,
)
from stackroom.domain.orders.charges import ChargeEvent, InvoiceRecorded
from stackroom.domain.orders.invoices import InvoiceEntered
from stackroom.projections.engine.projection import Projection
from stackroom.projections.orders.payables import charged

projection = Projection()


def _post(event: PaymentEvent, tables: Tables) -> None:
    if charge := event.charge:
        PAYMENTS.update(
            tables, event.payment, fund=charge.fund, posted=charge.total, posted_to=charge.vendor
        )
        charged(ChargeEvent(charge=charge, entries=event.entries, date=event.date), tables)


@projection.on(PaymentAdded)
def added(event: PaymentAdded, tables: Tables) -> None:
    serial = event.payment
    payment = Payment(
        journal=event.journal,
        details=event.details,
        serial=serial,
        code=event.code,
        added=event.date,
    )
    PAYMENTS.add(tables, payment)
    tables.put(JOURNAL_PAYMENTS, (event.journal, serial), True)
    _post(event, tables)


@projection.on(PaymentChanged)
def changed(event: PaymentChanged, tables: Tables) -> None:
    PAYMENTS.update(tables, event.payment, details=event.details)
    _post(event, tables)


@projection.on(PaymentDeleted)
def deleted(event: PaymentDeleted, tables: Tables) -> None:
    PAYMENTS.remove(tables, event.payment, event.date)
    tables.delete(JOURNAL_PAYMENTS, (event.journal, event.payment))


@projection.on(InvoiceRecorded)
def invoiced(event: InvoiceRecorded, tables: Tables) -> None:
    if event.charge.journal:
        tables.put(JOURNAL_INVOICES, (event.charge.journal, event.charge.serial), True)


@projection.on(InvoiceEntered)
def invoiced_with_others(event: InvoiceEntered, tables: Tables) -> None:
    for charge in (line.charge for line in event.charged):
        if charge.journal:
            tables.put(JOURNAL_INVOICES, (charge.journal, charge.serial), True)
