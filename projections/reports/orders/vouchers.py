"""Vouchers, the payment file, and what has been spent with each vendor."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from statistics import median_high

from stackroom.domain.fields import (
    Code,
    Day,
    FundRef,
    JournalRef,
    Money,
    OrderRef,
    SupplierRef,
    VoucherRef,
)
from stackroom.domain.filing import natural
from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.library import currency
from stackroom.domain.orders.ledger import Share
from stackroom.domain.orders.records import (
    CHARGES,
    FUNDS,
    ON_VOUCHER,
    ORDERS,
    VOUCHERS,
    Charge,
    Charged,
    Foreign,
    Voucher,
    VoucherStatus,
    policy,
)
from stackroom.domain.orders.vouchers import PAYMENT_FILE
from stackroom.domain.state import State
from stackroom.domain.suppliers.records import SUPPLIERS
from stackroom.projections.report import Cut, Options, Report, Row
from stackroom.projections.reports.orders.selection import (
    Reprint,
    Since,
    Vendor,
    already_sent,
    in_code_order,
    matching,
    vendor_of,
)


class VouchersOptions(Options):
    vendor: Code | None = None
    status: VoucherStatus | None = None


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
    """Every voucher, with how far it has come."""
    is_vendor = matching(cut, SUPPLIERS, options.vendor)
    for voucher in in_code_order(VOUCHERS.all(cut.state)):
        bill, status = voucher.bill, voucher.status
        if is_vendor(bill.vendor) and options.status in (None, status):
            name = SUPPLIERS.get(cut.state, bill.vendor).label
            dates = voucher.added, voucher.paid
            yield VoucherRow(
                voucher.code, bill.vendor, name, bill.total, status, *dates, voucher.cheque
            )


def _bought(state: State, charge: Charge) -> str | None:
    if charge.order:
        return charge.description or ORDERS.get(state, charge.order).label
    title = JOURNALS.get(state, charge.journal).label if charge.journal else None
    return ": ".join(filter(None, (title, charge.description))) or None


class InvoiceVoucherOptions(Options):
    voucher: Code | None = None
    reprint: Reprint = False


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
    shares: tuple[Share, ...]
    foreign: Foreign | None
    amount: Money
    postage: Money
    total: Money


def invoice_vouchers(cut: Cut, options: InvoiceVoucherOptions) -> Iterator[InvoiceVoucherRow]:
    """The form of each unpaid voucher not yet issued, or of the one named; a row a line."""
    if options.voucher:
        chosen = [cut.find(VOUCHERS, options.voucher)]
    else:
        chosen = _unpaid(cut, "invoice-vouchers", reprint=options.reprint)
    for voucher in chosen:
        to = vendor_of(cut.state, voucher.bill.vendor)
        for charge in voucher.lines:
            yield InvoiceVoucherRow(
                voucher.code,
                charge.vendor,
                to,
                voucher.status,
                voucher.added,
                voucher.approved,
                voucher.paid,
                voucher.cheque,
                charge.invoice,
                charge.order,
                _bought(cut.state, charge),
                charge.shares,
                charge.foreign,
                charge.amount,
                charge.postage,
                charge.total,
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


def payment_file(cut: Cut, options: PaymentFileOptions) -> Iterator[PaymentRow]:
    """The vouchers that the business office should pay. Once issued, one is not listed again."""
    needs_approval = policy(cut.state).require_approval
    for voucher in _unpaid(cut, PAYMENT_FILE, reprint=options.reprint):
        if voucher.bill.total > 0 and (voucher.approved or not needs_approval):
            to = vendor_of(cut.state, voucher.bill.vendor)
            yield PaymentRow(
                voucher.code,
                voucher.bill.vendor,
                to.name,
                to.address and ", ".join(to.address.splitlines()),
                tuple(dict.fromkeys(charge.invoice for charge in voucher.lines)),
                voucher.bill.total,
                currency(cut.state).code,
                voucher.added,
                voucher.approved,
                item=str(voucher.serial),
            )


class ChargesOptions(Options):
    since: Since | None = None
    vendor: Code | None = None
    fund: Code | None = None


def _charges(cut: Cut, options: ChargesOptions) -> list[Charged]:
    is_vendor, is_fund = (
        matching(cut, SUPPLIERS, options.vendor),
        matching(cut, FUNDS, options.fund),
    )
    return [
        row
        for _, row in cut.state.scan(CHARGES)
        if row.date >= (options.since or Day.min)
        and is_vendor(row.charge.vendor)
        and is_fund(row.charge.fund)
    ]


class InvoiceRow(Row):
    date: Day
    vendor: SupplierRef
    invoice: str
    fund: FundRef
    order: OrderRef | None
    journal: JournalRef | None
    description: str | None
    amount: Money
    postage: Money
    total: Money
    currency: str | None
    foreign_total: Decimal | None
    rate: Decimal | None
    voucher: VoucherRef | None


def invoices(cut: Cut, options: ChargesOptions) -> Iterator[InvoiceRow]:
    """Each line of an invoice or credit note by date, with the voucher that it is on."""
    for row in sorted(_charges(cut, options), key=lambda row: row.date):
        charge, foreign = row.charge, row.charge.foreign
        yield InvoiceRow(
            row.date,
            charge.vendor,
            charge.invoice,
            charge.fund,
            charge.order,
            charge.journal,
            _bought(cut.state, charge),
            charge.amount,
            charge.postage,
            charge.total,
            foreign.currency if foreign else None,
            foreign.amount if foreign else None,
            foreign.rate if foreign else None,
            cut.state.get(ON_VOUCHER, charge.serial),
            item=str(charge.serial),
        )


class SpendingRow(Row):
    vendor: str
    name: str
    copies: int
    amount: Money
    postage: Money
    total: Money
    unpaid: Money
    median_days: int | None
    longest_days: int | None


def vendor_spending(cut: Cut, options: ChargesOptions) -> Iterator[SpendingRow]:
    """What each vendor has invoiced, less credits, with the days from order to receipt."""
    by_vendor: defaultdict[int, list[Charged]] = defaultdict(list)
    for row in _charges(cut, options):
        by_vendor[row.charge.vendor].append(row)
    settled = (voucher for voucher in VOUCHERS.all(cut.state) if voucher.status == "paid")
    paid = {charge for voucher in settled for charge in voucher.bill.charges}
    vendors = (SUPPLIERS.get(cut.state, serial) for serial in by_vendor)
    for vendor in sorted(vendors, key=lambda vendor: natural(vendor.code)):
        rows = by_vendor[vendor.serial]
        waits = [row.delivery_days for row in rows if row.delivery_days is not None]
        yield SpendingRow(
            vendor.code,
            vendor.label,
            sum(row.copies for row in rows),
            sum(row.charge.amount for row in rows),
            sum(row.charge.postage for row in rows),
            sum(row.charge.total for row in rows),
            sum(row.charge.total for row in rows if row.charge.serial not in paid),
            median_high(waits) if waits else None,
            max(waits, default=None),
        )


SUMS = ("amount", "postage", "total")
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
    Report(
        "invoices",
        "Invoices and credit notes",
        ChargesOptions,
        InvoiceRow,
        invoices,
        example="--vendor V1",
        totals=SUMS,
    ),
    Report(
        "vendor-spending",
        "Spending by vendor",
        ChargesOptions,
        SpendingRow,
        vendor_spending,
        example="--since 2024-01-01",
        totals=("copies", *SUMS, "unpaid"),
    ),
]
