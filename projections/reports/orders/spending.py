"""What has been invoiced: line by line, and by vendor."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from statistics import median_high
from typing import Annotated

from msgspec import Meta

from stackroom.domain.core.fields import (
    Code,
    Day,
    FundRef,
    JournalRef,
    Money,
    OrderRef,
    SupplierRef,
    VoucherRef,
)
from stackroom.domain.core.filing import natural
from stackroom.domain.core.state import State
from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.orders.charge_records import (
    CHARGES,
    ON_VOUCHER,
    VOUCHERS,
    Charge,
    Charged,
    invoice_key,
)
from stackroom.domain.orders.records import FUNDS, ORDERS
from stackroom.domain.suppliers.records import SUPPLIERS
from stackroom.projections.reports.declaration import Cut, Options, Report, Row
from stackroom.projections.reports.orders.selection import (
    OnlyFund,
    OnlyVendor,
    Since,
    matching,
)


def bought(state: State, charge: Charge) -> str | None:
    if charge.order:
        return charge.description or ORDERS.get(state, charge.order).label
    title = JOURNALS.get(state, charge.journal).label if charge.journal else None
    return ": ".join(filter(None, dict.fromkeys((title, charge.description)))) or None


class ChargesOptions(Options):
    since: Since | None = None
    vendor: OnlyVendor | None = None
    fund: OnlyFund | None = None


def _charges(cut: Cut, options: ChargesOptions) -> list[Charged]:
    """A fund's charges are all those that it shares in, as a matching fund too."""
    is_vendor = matching(cut, SUPPLIERS, options.vendor)
    is_fund = matching(cut, FUNDS, options.fund)
    return [
        row
        for _, row in cut.state.scan(CHARGES)
        if row.date >= (options.since or Day.min)
        and is_vendor(row.charge.vendor)
        and (is_fund(row.charge.fund) or any(is_fund(each.fund) for each in row.charge.shares))
    ]


def _fund_share(cut: Cut, options: ChargesOptions, *rows: Charged) -> int | None:
    if not options.fund:
        return None
    fund = cut.find(FUNDS, options.fund).serial
    return sum(each.amount for row in rows for each in row.charge.shares if each.fund == fund)


class InvoicesOptions(ChargesOptions):
    invoice: Annotated[Code, Meta(description="Show only the invoice with this number.")] | None = (
        None
    )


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
    fund_share: Money | None
    currency: str | None
    foreign_total: Decimal | None
    rate: Decimal | None
    voucher: VoucherRef | None
    line: str | None
    tax: Money
    discount: Money


def invoices(cut: Cut, options: InvoicesOptions) -> Iterator[InvoiceRow]:
    """Each line of an invoice or credit note by date, with the voucher that it is on.

    The amount includes the line's part of any tax, less its part of any discount.
    """
    for row in sorted(_charges(cut, options), key=lambda row: row.date):
        charge, foreign = row.charge, row.charge.foreign
        if options.invoice and charge.invoice_key() != invoice_key(charge.vendor, options.invoice):
            continue
        yield InvoiceRow(
            date=row.date,
            vendor=charge.vendor,
            invoice=charge.invoice,
            fund=charge.fund,
            order=charge.order,
            journal=charge.journal,
            description=bought(cut.state, charge),
            amount=charge.amount,
            postage=charge.postage,
            total=charge.total,
            fund_share=_fund_share(cut, options, row),
            currency=foreign.currency if foreign else None,
            foreign_total=foreign.amount if foreign else None,
            rate=foreign.rate if foreign else None,
            voucher=cut.state.get(ON_VOUCHER, charge.serial),
            line=charge.line,
            tax=charge.tax,
            discount=charge.discount,
            item=str(charge.serial),
        )


def _not_on_a_voucher(cut: Cut, options: InvoicesOptions) -> Iterator[InvoiceRow]:
    return (row for row in invoices(cut, options) if row.voucher is None)


# For the desk that prepares vouchers. It is not among the listed reports.
NOT_ON_A_VOUCHER = Report(
    "not-on-a-voucher", "Invoices", InvoicesOptions, InvoiceRow, _not_on_a_voucher
)


class SpendingRow(Row):
    vendor: str
    name: str
    copies: int
    amount: Money
    postage: Money
    total: Money
    fund_share: Money | None
    unpaid: Money
    median_days: int | None
    longest_days: int | None


def _delivery_days(state: State, rows: list[Charged]) -> list[int]:
    """A charge knows its own receipt's. Copies that came without an invoice are looked up."""
    waits = [row.delivery_days for row in rows if row.delivery_days is not None]
    billed = {row.charge.order for row in rows if row.delivery_days is None}
    for order in (ORDERS.get(state, serial) for serial in billed if serial):
        apart = (each for each in order.receipts if not each.charge and each.date >= order.sent)
        waits += ((receipt.date - order.sent).days for receipt in apart)
    return waits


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
        waits = _delivery_days(cut.state, rows)
        yield SpendingRow(
            vendor=vendor.code,
            name=vendor.label,
            copies=sum(row.copies for row in rows),
            amount=sum(row.charge.amount for row in rows),
            postage=sum(row.charge.postage for row in rows),
            total=sum(row.charge.total for row in rows),
            fund_share=_fund_share(cut, options, *rows),
            unpaid=sum(row.charge.total for row in rows if row.charge.serial not in paid),
            median_days=median_high(waits) if waits else None,
            longest_days=max(waits, default=None),
        )


SUMS = ("amount", "postage", "total", "fund_share")
REPORTS = [
    Report(
        "invoices",
        "Invoices and credit notes",
        InvoicesOptions,
        InvoiceRow,
        invoices,
        example="--vendor V1",
        totals=SUMS,
        unprinted=("line", "tax", "discount"),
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
