"""What the library owes: charges, and the vouchers that pay them."""

from msgspec.structs import replace

from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import Tables
from stackroom.domain.orders.charges import ChargeEvent
from stackroom.domain.orders.ledger import Action, Posting, Share, open_year
from stackroom.domain.orders.receiving import OrderReceived, ReceiptUndone
from stackroom.domain.orders.records import (
    CHARGES,
    DEALT_WITH,
    INVOICE_LINES,
    ON_VOUCHER,
    ORDERS,
    UNVOUCHERED,
    VOUCHERED_LINES,
    VOUCHERS,
    Charge,
    Charged,
    Voucher,
    VoucheredLine,
)
from stackroom.domain.orders.standing import StandingItemReceived
from stackroom.domain.orders.voucher_steps import VoucherApproved, VoucherPaid, VoucherVoided
from stackroom.domain.orders.vouchers import (
    AllVouchersPrepared,
    NewVoucher,
    VoucherPrepared,
)
from stackroom.projections.engine.projection import Projection
from stackroom.projections.orders.budget_ledger import post

projection = Projection()


def _posting(event: ChargeEvent | ReceiptUndone, action: Action, comment: str | None) -> Posting:
    charge = event.charge
    return Posting(
        date=event.date,
        action=action,
        entries=event.entries,
        comment=comment,
        order=charge.order,
        vendor=charge.vendor,
        invoice=charge.invoice,
        postage=charge.postage_shares,
    )


def _action(charge: Charge) -> Action:
    return "receipt" if charge.order else "credit-note" if charge.total < 0 else "invoice"


@projection.on(ChargeEvent)
def charged(event: ChargeEvent, tables: Tables) -> None:
    charge, row = event.charge, Charged(charge=event.charge, date=event.date)
    if isinstance(event, OrderReceived):
        waited = event.date - ORDERS.get(tables, event.order).sent
        row = replace(row, copies=event.copies, delivery_days=waited.days)
    elif isinstance(event, StandingItemReceived):
        row = replace(row, copies=event.terms.copies)
    tables.put(CHARGES, charge.serial, row)
    tables.put(INVOICE_LINES, charge.line_key(), charge.serial)
    tables.put(UNVOUCHERED, (charge.vendor, charge.serial), event.date)
    tables.put(DEALT_WITH, charge.vendor, True)
    post(tables, _posting(event, _action(charge), None if charge.order else charge.description))


@projection.on(ReceiptUndone)
def withdrawn(event: ReceiptUndone, tables: Tables) -> None:
    charge = event.charge
    tables.delete(CHARGES, charge.serial)
    tables.delete(INVOICE_LINES, charge.line_key())
    tables.delete(UNVOUCHERED, (charge.vendor, charge.serial))
    postage = tuple(Share(fund=share.fund, amount=-share.amount) for share in charge.postage_shares)
    post(tables, replace(_posting(event, "receipt-undone", event.comment), postage=postage))


def _enter_voucher(tables: Tables, new: NewVoucher | VoucherPrepared, day: Day) -> None:
    for serial in new.bill.charges:
        tables.put(ON_VOUCHER, serial, new.voucher)
        tables.delete(UNVOUCHERED, (new.bill.vendor, serial))
    lines = tuple(tables.need(CHARGES, serial).charge for serial in new.bill.charges)
    voucher = Voucher(bill=new.bill, lines=lines, serial=new.voucher, code=new.code, added=day)
    VOUCHERS.add(tables, voucher)
    for charge in lines:
        key = charge.invoice_key(), new.voucher, charge.serial
        tables.put(VOUCHERED_LINES, key, VoucheredLine(charge=charge, voucher_code=new.code))


@projection.on(VoucherPrepared)
def prepared(event: VoucherPrepared, tables: Tables) -> None:
    _enter_voucher(tables, event, event.date)


@projection.on(AllVouchersPrepared)
def all_prepared(event: AllVouchersPrepared, tables: Tables) -> None:
    for new in event.vouchers:
        _enter_voucher(tables, new, event.date)


@projection.on(VoucherApproved)
def approved(event: VoucherApproved, tables: Tables) -> None:
    VOUCHERS.update(tables, event.voucher, approved=event.date)


def _post_payment(
    tables: Tables, event: VoucherPaid | VoucherVoided, action: Action, comment: str | None
) -> None:
    posting = Posting(date=event.date, action=action, entries=event.entries, comment=comment)
    post(tables, replace(posting, voucher=event.voucher, vendor=event.bill.vendor))


@projection.on(VoucherPaid)
def paid(event: VoucherPaid, tables: Tables) -> None:
    year = open_year(tables)
    VOUCHERS.update(tables, event.voucher, paid=event.date, paid_in_year=year, cheque=event.cheque)
    _post_payment(tables, event, "payment", event.cheque and f"Cheque {event.cheque}")


@projection.on(VoucherVoided)
def voided(event: VoucherVoided, tables: Tables) -> None:
    VOUCHERS.update(tables, event.voucher, voided=event.date)
    for serial in event.bill.charges:
        tables.delete(ON_VOUCHER, serial)
        tables.put(UNVOUCHERED, (event.bill.vendor, serial), event.date)
    _post_payment(tables, event, "payment-voided", event.comment)
