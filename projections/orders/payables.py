"""What the library owes: charges, and the vouchers that pay them."""

from msgspec.structs import replace

from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import Tables
from stackroom.domain.orders.charge_records import (
    CHARGES,
    INVOICE_CHARGES,
    INVOICE_LINES,
    ON_VOUCHER,
    UNVOUCHERED,
    VOUCHERED_LINES,
    VOUCHERS,
    Charge,
    Charged,
    Voucher,
    VoucheredLine,
)
from stackroom.domain.orders.charges import ChargeEvent
from stackroom.domain.orders.invoices import InvoiceEntered
from stackroom.domain.orders.ledger import Action, Posting, PostingEvent, open_year
from stackroom.domain.orders.receiving import OrderReceived, ReceiptUndone
from stackroom.domain.orders.records import DEALT_WITH, ORDERS
from stackroom.domain.orders.senders import SENDERS, Sender, SenderSet, sender_key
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


def _posting(event: PostingEvent, charge: Charge, action: Action, comment: str | None) -> Posting:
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


def _enter_charge(tables: Tables, row: Charged) -> None:
    charge = row.charge
    tables.put(CHARGES, charge.serial, row)
    tables.put(INVOICE_LINES, charge.line_key(), charge.serial)
    tables.put(INVOICE_CHARGES, (charge.invoice_key(), charge.serial), True)
    tables.put(UNVOUCHERED, (charge.vendor, charge.serial), row.date)
    tables.put(DEALT_WITH, charge.vendor, True)


@projection.on(ChargeEvent)
def charged(event: ChargeEvent, tables: Tables) -> None:
    charge = event.charge
    copies = event.terms.copies if isinstance(event, StandingItemReceived) else 0
    _enter_charge(tables, Charged(charge=charge, date=event.date, copies=copies))
    comment = None if charge.order else charge.description
    post(tables, _posting(event, charge, _action(charge), comment))


@projection.on(OrderReceived)
def received(event: OrderReceived, tables: Tables) -> None:
    if charge := event.charge:
        days = (event.date - ORDERS.get(tables, event.order).sent).days
        row = Charged(charge=charge, date=event.date, copies=event.copies, delivery_days=days)
        _enter_charge(tables, row)
        post(tables, _posting(event, charge, "receipt", None))


@projection.on(InvoiceEntered)
def invoice_entered(event: InvoiceEntered, tables: Tables) -> None:
    charges = [line.charge for line in event.charged]
    for line in event.charged:
        _enter_charge(tables, Charged(charge=line.charge, date=event.date, copies=line.copies))
    orders = {charge.order for charge in charges}
    posting = Posting(
        date=event.date,
        action="credit-note" if event.total < 0 else "invoice",
        entries=event.entries,
        order=orders.pop() if len(orders) == 1 else None,
        vendor=event.vendor,
        invoice=event.invoice,
        postage=tuple(share for charge in charges for share in charge.postage_shares),
    )
    post(tables, posting)


@projection.on(SenderSet)
def sender_set(event: SenderSet, tables: Tables) -> None:
    sender = Sender(vendor=event.vendor, fund=event.fund)
    tables.put(SENDERS, (sender_key(event.sender), tables.position), sender)


@projection.on(ReceiptUndone)
def withdrawn(event: ReceiptUndone, tables: Tables) -> None:
    charge = event.charge
    if charge is None:
        # It can still release an encumbrance, if the order has been cancelled.
        posting = Posting(date=event.date, action="receipt-undone", entries=event.entries)
        post(tables, replace(posting, order=event.order, comment=event.comment))
        return
    tables.delete(CHARGES, charge.serial)
    tables.delete(INVOICE_LINES, charge.line_key())
    tables.delete(INVOICE_CHARGES, (charge.invoice_key(), charge.serial))
    tables.delete(UNVOUCHERED, (charge.vendor, charge.serial))
    postage = tuple(replace(share, amount=-share.amount) for share in charge.postage_shares)
    post(tables, replace(_posting(event, charge, "receipt-undone", event.comment), postage=postage))


def _enter_voucher(tables: Tables, new: NewVoucher | VoucherPrepared, day: Day) -> None:
    for serial in new.bill.charges:
        tables.put(ON_VOUCHER, serial, new.voucher)
        tables.delete(UNVOUCHERED, (new.bill.vendor, serial))
    lines = tuple(tables.need(CHARGES, serial).charge for serial in new.bill.charges)
    voucher = Voucher(bill=new.bill, lines=lines, serial=new.voucher, code=new.code, added=day)
    VOUCHERS.add(tables, voucher)
    for charge in lines:
        line = VoucheredLine(charge=charge, voucher_code=new.code)
        for key in charge.payment_keys():
            tables.put(VOUCHERED_LINES, (key, new.voucher, charge.serial), line)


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
