"""Merged suppliers. The ledger's postings and the letters that were sent keep the old name."""

from stackroom.domain.core.state import Tables
from stackroom.domain.journals.binding_records import UNITS
from stackroom.domain.journals.payment_records import PAYMENTS
from stackroom.domain.journals.records import JOURNALS, SUBSCRIPTIONS
from stackroom.domain.merging import repoint_rows, repointed
from stackroom.domain.orders.charge_records import (
    CHARGES,
    INVOICE_CHARGES,
    INVOICE_LINES,
    ON_VOUCHER,
    UNVOUCHERED,
    VOUCHERS,
)
from stackroom.domain.orders.records import AWAITED, DEALT_WITH, FOLLOW_UPS, ORDERS
from stackroom.domain.suppliers.merging import SuppliersMerged
from stackroom.domain.suppliers.records import SUPPLIERS
from stackroom.projections import suppliers
from stackroom.projections.engine.projection import Projection

projection = Projection()


@projection.on(SuppliersMerged)
def merged(event: SuppliersMerged, tables: Tables) -> None:
    old, new = event.supplier, event.into
    repoint_rows(tables, JOURNALS.records, event.journals, old, new)
    repoint_rows(tables, SUBSCRIPTIONS, event.subscriptions, old, new)
    repoint_rows(tables, PAYMENTS.records, event.payments, old, new)
    repoint_rows(tables, VOUCHERS.records, event.vouchers, old, new)
    repoint_rows(tables, UNITS.records, event.units, old, new)
    for serial in event.orders:
        order = ORDERS.get(tables, serial)
        tables.put(ORDERS.records, serial, repointed(order, old, new))
        tables.put(DEALT_WITH, new, True)
        if order.outstanding:
            tables.delete(AWAITED, (old, serial))
            tables.put(AWAITED, (new, serial), True)
        if follow_up := tables.get(FOLLOW_UPS, serial):
            tables.put(FOLLOW_UPS, serial, repointed(follow_up, old, new))
    for serial in event.charges:
        _move_charge(event, tables, serial)
    suppliers.unindex(tables, old)
    SUPPLIERS.merge(tables, old, new, event.date)


def _move_charge(event: SuppliersMerged, tables: Tables, serial: int) -> None:
    row = tables.need(CHARGES, serial)
    moved = repointed(row, event.supplier, event.into)
    tables.put(CHARGES, serial, moved)
    tables.delete(INVOICE_LINES, row.charge.line_key())
    tables.put(INVOICE_LINES, moved.charge.line_key(), serial)
    tables.delete(INVOICE_CHARGES, (row.charge.invoice_key(), serial))
    tables.put(INVOICE_CHARGES, (moved.charge.invoice_key(), serial), True)
    tables.put(DEALT_WITH, event.into, True)
    if not tables.get(ON_VOUCHER, serial):
        tables.delete(UNVOUCHERED, (event.supplier, serial))
        tables.put(UNVOUCHERED, (event.into, serial), event.date)
