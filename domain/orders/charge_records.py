"""The records of what vendors have charged, and of the vouchers that pay them."""

from decimal import Decimal
from typing import Literal

from stackroom.domain.core.fields import (
    Day,
    FundRef,
    JournalRef,
    Money,
    OrderRef,
    SupplierRef,
)
from stackroom.domain.core.filing import title_key
from stackroom.domain.core.registers import Record, Register
from stackroom.domain.core.state import State, Table, Value
from stackroom.domain.orders.ledger import Entry, Share, move, netted
from stackroom.domain.orders.records import ChargeRef, Foreign, short_key

VoucherStatus = Literal["prepared", "approved", "paid", "void"]


class Charge(Value):
    """A line of a vendor's invoice, or if negative of a credit note."""

    serial: ChargeRef
    vendor: SupplierRef
    fund: FundRef
    invoice: str
    amount: Money
    shares: tuple[Share, ...]  # Of the total.
    postage: Money = 0
    postage_shares: tuple[Share, ...] = ()
    foreign: Foreign | None = None  # The total.
    line: str | None = None
    order: OrderRef | None = None
    journal: JournalRef | None = None
    description: str | None = None
    # This line's parts of its invoice's tax and discount. `amount` allows for both.
    tax: Money = 0
    discount: Money = 0

    @property
    def total(self) -> int:
        return self.amount + self.postage

    @property
    def price(self) -> int:
        """The amount on its line of the invoice, before tax and the invoice's discount."""
        return self.amount - self.tax + self.discount

    def entries(self) -> tuple[Entry, ...]:
        return netted(move(self.shares, "available", "invoiced"))

    @property
    def stated_total(self) -> Decimal | int:
        """The total in the invoice's own currency, which no exchange rate affects."""
        return self.foreign.amount if self.foreign else self.total

    def invoice_key(self) -> bytes:
        """The same for all the lines of an invoice, however its number is spaced or punctuated."""
        return invoice_key(self.vendor, self.invoice)

    def payment_keys(self) -> tuple[bytes, ...]:
        """What may stay the same when a line is corrected, or taken back and entered again."""
        bought = ("order", self.order) if self.order else ("sum", self.vendor, self.stated_total)
        number = short_key("number", plain_number(self.invoice))
        return number, short_key("charge", self.serial), short_key(*bought)

    def line_key(self) -> bytes:
        """The same for two charges that are one line of one invoice."""
        what: tuple[object, ...]
        if self.line:
            what = ("line", self.line.casefold())
        elif self.order and self.description:  # An item of a standing order, numbered as it came.
            what = ("item", title_key(self.description))
        elif self.order:
            what = ("order", self.order)
        elif self.journal:
            what = ("journal", self.journal, self.amount > 0, self.total < 0)
        else:
            what = ("sum", self.fund, self.stated_total, title_key(self.description or ""))
        return short_key(self.vendor, self.invoice.casefold(), *what)


class Charged(Value):
    charge: Charge
    date: Day
    copies: int = 0
    delivery_days: int | None = None

    @property
    def code(self) -> str:
        """What a command calls it, so that a voucher follows a corrected invoice number."""
        return self.charge.invoice


class Bill(Value):
    """What a voucher pays, with the records that it touches."""

    vendor: SupplierRef
    total: Money
    charges: tuple[ChargeRef, ...]
    funds: tuple[FundRef, ...]
    orders: tuple[OrderRef, ...] = ()
    journals: tuple[JournalRef, ...] = ()


class Voucher(Record):
    bill: Bill
    # Copies of the charges, because a receipt may be undone once its voucher is void.
    lines: tuple[Charge, ...]
    approved: Day | None = None
    paid: Day | None = None
    paid_in_year: int | None = None
    cheque: str | None = None
    voided: Day | None = None

    @property
    def status(self) -> VoucherStatus:
        if self.voided:
            return "void"
        return "paid" if self.paid else "approved" if self.approved else "prepared"


class VoucheredLine(Value):
    charge: Charge
    voucher_code: str


VOUCHERS = Register("voucher", Voucher, "PrepareVoucher")

CHARGES = Table("charge", int, Charged, story=1)
# By charge: the voucher that it is on, unless that is void.
ON_VOUCHER = Table("on-voucher", int, int, story=1)
INVOICE_LINES = Table("invoice-line", bytes, int, story=1)
# By `Charge.invoice_key` and charge.
INVOICE_CHARGES = Table("invoice-charge", tuple[bytes, int], bool, dated=False)
# By `Charge.payment_keys`, voucher and charge: every line that has been on a voucher. A row stays
# if its voucher is undone, because the business office may have been told to pay it.
VOUCHERED_LINES = Table("vouchered-line", tuple[bytes, int, int], VoucheredLine, role="lasting")
# By vendor and charge: the day since which it has been on no voucher.
UNVOUCHERED = Table("unvouchered", tuple[int, int], Day, dated=False)


def plain_number(invoice: str) -> str:
    return "".join(filter(str.isalnum, invoice.casefold()))


def invoice_key(vendor: int, invoice: str) -> bytes:
    return short_key(vendor, plain_number(invoice))


def lines_of_invoice(state: State, vendor: int, invoice: str) -> list[Charged]:
    rows = state.scan(INVOICE_CHARGES, invoice_key(vendor, invoice))
    return [state.need(CHARGES, serial) for (_, serial), _ in rows]
