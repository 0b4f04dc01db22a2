"""Merging two records of one supplier."""

from collections.abc import Iterator
from typing import Annotated

from msgspec import Meta

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Code, Day, JournalRef, OrderRef, SupplierRef, VoucherRef
from stackroom.domain.core.messages import (
    Command,
    Decision,
    Event,
    Names,
    Refusal,
    not_before,
    warned,
)
from stackroom.domain.core.shapes import serials_in
from stackroom.domain.core.state import State
from stackroom.domain.journals.binding_records import UNITS, UnitRef
from stackroom.domain.journals.payment_records import PAYMENTS, PaymentRef
from stackroom.domain.journals.records import JOURNALS, SUBSCRIPTIONS, Subscription
from stackroom.domain.merging import find_pair, records_naming, repointed, serials_of
from stackroom.domain.orders.charge_records import CHARGES, INVOICE_LINES, VOUCHERS, Charge
from stackroom.domain.orders.records import ORDERS, ChargeRef
from stackroom.domain.suppliers.records import SUPPLIERS, CountryRef, Supplier


class SuppliersMerged(Event):
    name = "MergeSuppliers"
    gathers = True
    supplier: SupplierRef
    into: SupplierRef
    journals: tuple[JournalRef, ...] = ()
    subscriptions: tuple[JournalRef, ...] = ()  # With a period that names it as vendor.
    payments: tuple[PaymentRef, ...] = ()
    orders: tuple[OrderRef, ...] = ()
    charges: tuple[ChargeRef, ...] = ()
    vouchers: tuple[VoucherRef, ...] = ()
    former_country: CountryRef | None = None
    units: tuple[UnitRef, ...] = ()  # Sent to it for binding.

    def sentence(self, names: Names) -> str:
        return f"Merged {names(self.supplier)} into {names(self.into)}."

    def copied(self) -> object:
        return (
            self.journals,
            self.subscriptions,
            self.payments,
            self.orders,
            self.charges,
            self.vouchers,
            self.units,
        )


class MergeSuppliers(Command):
    """Move a supplier's journals, orders, invoices and vouchers to another, and remove it.

    The supplier that is kept keeps its own name, address and subscription numbers.
    """

    example = "--supplier V2 --into V1"
    supplier: Annotated[Code, Meta(description="The code of the supplier that is to go.")]
    into: Annotated[Code, Meta(description="The code of the supplier to keep.")]

    def decide(self, state: State) -> Decision:
        day = self.date
        supplier, kept = find_pair(state, SUPPLIERS, self.supplier, self.into, day)
        serial = supplier.serial
        charges = [row.charge for _, row in state.scan(CHARGES) if row.charge.vendor == serial]
        for charge in charges:
            _check_entered_once(state, charge, kept)
        vouchers = records_naming(state, VOUCHERS, serial, day)
        event = SuppliersMerged(
            supplier=serial,
            into=kept.serial,
            journals=serials_of(records_naming(state, JOURNALS, serial, day)),
            subscriptions=tuple(_subscriptions_through(state, serial, day)),
            payments=serials_of(records_naming(state, PAYMENTS, serial, day)),
            orders=serials_of(records_naming(state, ORDERS, serial, day)),
            charges=tuple(charge.serial for charge in charges),
            vouchers=serials_of(vouchers),
            units=serials_of(records_naming(state, UNITS, serial, day)),
            former_country=supplier.details.country_code,
            date=day,
        )
        unpaid = (
            f"voucher {each.code} is not yet paid, and is now to {SUPPLIERS.describe(kept)}; "
            "tell the business office if they have it"
            for each in vouchers
            if not (each.paid or each.voided)
        )
        return warned(event, _details_lost(supplier, kept), *unpaid)


def _subscriptions_through(state: State, supplier: int, day: Day) -> Iterator[int]:
    for journal in JOURNALS.all(state):
        if supplier in serials_in(Subscription)(journal.subscription(state)):
            step = f"the subscription to {JOURNALS.describe(journal)} was last changed"
            not_before(day, state.changed(SUBSCRIPTIONS, journal.serial), step)
            yield journal.serial


def _check_entered_once(state: State, charge: Charge, kept: Supplier) -> None:
    if state.get(INVOICE_LINES, repointed(charge, charge.vendor, kept.serial).line_key()):
        raise Refusal(
            "duplicate",
            f"a line of invoice {charge.invoice} was entered under both suppliers, and may be paid "
            f"twice; take one back with {wording.verb('undo')}, or if both are right, give one "
            f"another {wording.field('line')} with {wording.verb('correct')}",
            "supplier",
        )


def _details_lost(supplier: Supplier, kept: Supplier) -> str | None:
    lost = [
        wording.field(name)
        for name in ("address", "email", "subscription_numbers")
        if getattr(supplier.details, name) and not getattr(kept.details, name)
    ]
    if not lost:
        return None
    return (
        f"{SUPPLIERS.describe(kept)} has no {' or '.join(lost)}, which supplier {supplier.code} "
        f"had; add what is needed with {wording.command('ChangeSupplier')}"
    )
