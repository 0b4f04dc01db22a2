"""Vouchers: as a list, as forms and as a payment file."""

from collections.abc import Iterator
from typing import Annotated

from msgspec import Meta

from stackroom.domain.core.fields import (
    Code,
    Day,
    FundRef,
    Money,
    OrderRef,
    SupplierRef,
)
from stackroom.domain.core.state import Value
from stackroom.domain.library import currency
from stackroom.domain.orders.charge_records import VOUCHERS, Voucher, VoucherStatus
from stackroom.domain.orders.paid_before import PAYMENT_FILE, paid_before
from stackroom.domain.orders.records import Foreign, policy
from stackroom.domain.suppliers.records import SUPPLIERS
from stackroom.projections.reports.declaration import Cut, Options, Report, Row
from stackroom.projections.reports.orders.selection import (
    OnlyVendor,
    Reprint,
    Vendor,
    already_sent,
    in_code_order,
    matching,
    vendor_of,
)
from stackroom.projections.reports.orders.spending import bought

OnlyStatus = Annotated[VoucherStatus, Meta(description="Show only the vouchers with this status.")]
VoucherToPrint = Annotated[
    Code,
    Meta(
        description="The number of one voucher to print. By default, all that are unpaid and "
        "not yet issued."
    ),
]


class VouchersOptions(Options):
    vendor: OnlyVendor | None = None
    status: OnlyStatus | None = None


class VoucherRow(Row):
    voucher: str
    vendor: SupplierRef
    name: str
    total: Money
    status: VoucherStatus
    prepared: Day
    paid: Day | None
    cheque: str | None


def vouchers(cut: Cut, options: VouchersOptions) -> Iterator[VoucherRow]:
    """Every voucher, with its total and its status."""
    is_vendor = matching(cut, SUPPLIERS, options.vendor)
    for voucher in in_code_order(VOUCHERS.all(cut.state)):
        bill, status = voucher.bill, voucher.status
        if is_vendor(bill.vendor) and options.status in (None, status):
            yield VoucherRow(
                voucher=voucher.code,
                vendor=bill.vendor,
                name=SUPPLIERS.get(cut.state, bill.vendor).label,
                total=bill.total,
                status=status,
                prepared=voucher.added,
                paid=voucher.paid,
                cheque=voucher.cheque,
            )


class InvoiceVoucherOptions(Options):
    voucher: VoucherToPrint | None = None
    reprint: Reprint = False


class FundAmount(Value):
    fund: FundRef
    amount: Money


class InvoiceVoucherRow(Row):
    voucher: str
    vendor: SupplierRef
    to: Vendor
    status: VoucherStatus
    prepared: Day
    approved: Day | None
    paid: Day | None
    cheque: str | None
    invoice: str
    order: OrderRef | None
    description: str | None
    shares: tuple[FundAmount, ...]
    foreign: Foreign | None
    amount: Money
    postage: Money
    total: Money
    tax: Money
    discount: Money


def invoice_vouchers(cut: Cut, options: InvoiceVoucherOptions) -> Iterator[InvoiceVoucherRow]:
    """The printed form of each unpaid voucher not yet issued, with a row for each charge."""
    if options.voucher:
        chosen = [cut.find(VOUCHERS, options.voucher)]
    else:
        chosen = _unpaid(cut, "invoice-vouchers", reprint=options.reprint)
    for voucher in chosen:
        to = vendor_of(cut.state, voucher.bill.vendor)
        for charge in voucher.lines:
            yield InvoiceVoucherRow(
                voucher=voucher.code,
                vendor=charge.vendor,
                to=to,
                status=voucher.status,
                prepared=voucher.added,
                approved=voucher.approved,
                paid=voucher.paid,
                cheque=voucher.cheque,
                invoice=charge.invoice,
                order=charge.order,
                description=bought(cut.state, charge),
                shares=tuple(FundAmount(fund=x.fund, amount=x.amount) for x in charge.shares),
                foreign=charge.foreign,
                amount=charge.amount,
                postage=charge.postage,
                total=charge.total,
                tax=charge.tax,
                discount=charge.discount,
                item=f"{voucher.serial} {charge.serial}",
            )


def _unpaid(cut: Cut, report: str, *, reprint: bool) -> list[Voucher]:
    sent = {item.split()[0] for item in already_sent(cut, report, reprint=reprint)}
    unpaid = (each for each in VOUCHERS.all(cut.state) if not (each.paid or each.voided))
    return in_code_order(each for each in unpaid if str(each.serial) not in sent)


class PaymentFileOptions(Options):
    reprint: Reprint = False


class PaymentRow(Row):
    voucher: str
    vendor: SupplierRef
    name: str
    address: str | None
    invoices: tuple[str, ...]
    total: Money
    currency: str
    prepared: Day
    approved: Day | None
    warning: str | None


def payment_file(cut: Cut, options: PaymentFileOptions) -> Iterator[PaymentRow]:
    """The vouchers that the business office should pay. Once issued, one is not listed again.

    The warning names any earlier file or payment that may have had one of a voucher's lines.
    """
    needs_approval = policy(cut.state).require_approval
    for voucher in _unpaid(cut, PAYMENT_FILE, reprint=options.reprint):
        if voucher.bill.total > 0 and (voucher.approved or not needs_approval):
            to = vendor_of(cut.state, voucher.bill.vendor)
            yield PaymentRow(
                voucher=voucher.code,
                vendor=voucher.bill.vendor,
                name=to.name,
                address=to.address and ", ".join(to.address.splitlines()),
                invoices=tuple(dict.fromkeys(charge.invoice for charge in voucher.lines)),
                total=voucher.bill.total,
                currency=currency(cut.state).code,
                prepared=voucher.added,
                approved=voucher.approved,
                # Every day counts, because a file may be made up to a day before the last one.
                warning=". ".join(paid_before(cut.known, voucher.lines)) or None,
                item=str(voucher.serial),
            )


REPORTS = [
    Report("vouchers", "Vouchers", VouchersOptions, VoucherRow, vouchers),
    Report(
        "invoice-vouchers",
        "Invoice-vouchers",
        InvoiceVoucherOptions,
        InvoiceVoucherRow,
        invoice_vouchers,
        example="-o vouchers.pdf",
        document="invoice_vouchers",
    ),
    Report(
        PAYMENT_FILE,
        "Payments for the business office",
        PaymentFileOptions,
        PaymentRow,
        payment_file,
        example="--issue -o payments.csv",
        totals=("total",),
        unprinted=("address", "currency"),
    ),
]
