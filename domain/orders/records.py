"""Funds, requests, orders, charges and vouchers."""

from decimal import Decimal
from hashlib import blake2b
from typing import Annotated, Literal

from stackroom.domain.books.isbn import isbn_key
from stackroom.domain.core.fields import (
    BookRef,
    Day,
    FundRef,
    JournalRef,
    Money,
    OrderRef,
    PersonRef,
    SupplierRef,
    serial_of,
)
from stackroom.domain.core.filing import title_key
from stackroom.domain.core.registers import Record, Register
from stackroom.domain.core.state import State, Table, Value
from stackroom.domain.orders.ledger import Entry, Share, move, netted

ChargeRef = Annotated[int, serial_of("charge")]
RequestRef = Annotated[int, serial_of("request")]

OrderStatus = Literal["on-order", "part-received", "in-process", "shelved", "cancelled", "standing"]
VoucherStatus = Literal["prepared", "approved", "paid", "void"]
VendorReport = Literal[
    "searching",
    "out-of-print",
    "out-of-stock",
    "not-yet-published",
    "sold",
    "will-supply",
    "cancelled",
]


class Portion(Value):
    """A fund that bears so many parts of a cost."""

    fund: FundRef
    parts: int = 1


class FundDetails(Value):
    name: str
    department: str | None = None
    retired: bool = False


class Fund(Record):
    details: FundDetails

    @property
    def label(self) -> str:
        return self.details.name


class Foreign(Value):
    """An amount as the vendor stated it. One unit of `currency` was worth `rate` of ours."""

    currency: str
    amount: Decimal
    rate: Decimal


class Wanted(Value):
    """What is asked for, and for whom. It passes from request to order to catalogue."""

    title: str
    author: str | None = None
    edition: str | None = None
    volume: str | None = None
    publisher: str | None = None
    place: str | None = None
    year: int | None = None
    isbn: str | None = None
    lccn: str | None = None
    requester: PersonRef | None = None
    cost_code: str | None = None
    transmittal_letter: str | None = None
    notes: str | None = None


class Request(Record):
    wanted: Wanted
    copies: int
    fund: FundRef | None
    price: Money | None
    status: Literal["waiting", "ordered", "declined"] = "waiting"
    order: OrderRef | None = None
    comment: str | None = None

    @property
    def label(self) -> str:
        return self.wanted.title


class Terms(Value):
    vendor: SupplierRef
    fund: FundRef
    shares: tuple[Portion, ...]
    price: Money  # Of a copy, before the discount.
    copies: int
    discount: Decimal | None = None
    foreign: Foreign | None = None


class Receipt(Value):
    charge: ChargeRef
    date: Day
    copies: int


class Order(Record):
    wanted: Wanted
    terms: Terms
    sent: Day  # To its present vendor.
    encumbrance: tuple[Share, ...] = ()
    receipts: tuple[Receipt, ...] = ()
    books: tuple[BookRef, ...] = ()
    cancelled: Day | None = None
    standing: bool = False
    standing_order: OrderRef | None = None  # The one on which this item came.

    @property
    def label(self) -> str:
        return self.wanted.title

    @property
    def received(self) -> int:
        return sum(receipt.copies for receipt in self.receipts)

    @property
    def outstanding(self) -> int:
        return 0 if self.cancelled or self.standing else self.terms.copies - self.received

    @property
    def in_process(self) -> int:
        return self.received - len(self.books)

    @property
    def encumbered(self) -> int:
        return sum(share.amount for share in self.encumbrance)

    @property
    def status(self) -> OrderStatus:
        if self.outstanding:
            return "part-received" if self.receipts else "on-order"
        if self.receipts:
            return "in-process" if self.in_process else "shelved"
        return "cancelled" if self.cancelled else "standing"

    @property
    def is_open(self) -> bool:
        return self.status not in ("shelved", "cancelled")


class FollowUp(Value):
    """What has passed between library and vendor since an order was sent."""

    vendor: SupplierRef
    report: VendorReport | None = None
    comment: str | None = None
    promised: Day | None = None
    claims: int = 0
    last: Day | None = None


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

    @property
    def total(self) -> int:
        return self.amount + self.postage

    def entries(self) -> tuple[Entry, ...]:
        return netted(move(self.shares, "available", "invoiced"))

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
            stated = self.foreign.amount if self.foreign else self.total
            what = ("sum", self.fund, stated, title_key(self.description or ""))
        return short_key(self.vendor, self.invoice.casefold(), *what)


class Charged(Value):
    charge: Charge
    date: Day
    copies: int = 0
    delivery_days: int | None = None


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
    # As they stood: once the voucher is void, the receipt behind one may be undone.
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


class Policy(Value):
    require_approval: bool = False
    claim_days: int = 90


FUNDS = Register("fund", Fund, "AddFund")
REQUESTS = Register("request", Request, "RequestBook")
ORDERS = Register("order", Order, "PlaceOrder")
VOUCHERS = Register("voucher", Voucher, "PrepareVoucher")

POLICY = Table("order-policy", int, Policy)
MATCHING = Table("matching", int, tuple[Portion, ...])
RATES = Table("exchange-rate", str, Decimal)
# Apart from the order, so that a receipt can be entered with a date before the last claim.
FOLLOW_UPS = Table("follow-up", int, FollowUp)
CHARGES = Table("charge", int, Charged, story=1)
# By charge: the voucher that it is on, unless that is void.
ON_VOUCHER = Table("on-voucher", int, int, story=1)
INVOICE_LINES = Table("invoice-line", bytes, int, story=1)
# By day and book: the order that it came on.
SHELVED = Table("shelved", tuple[Day, int], int)

# By vendor and charge: the day since which it has been on no voucher.
UNVOUCHERED = Table("unvouchered", tuple[int, int], Day, dated=False)
# By `title_keys` and order, until it is shelved or cancelled.
OPEN_TITLES = Table("open-title", tuple[bytes, int], bool, dated=False)
# By vendor and order, while copies are still to come.
AWAITED = Table("awaited", tuple[int, int], bool, dated=False)
# Suppliers that the accounts name.
DEALT_WITH = Table("dealt-with", int, bool, dated=False)


def policy(state: State) -> Policy:
    return state.get(POLICY, 0) or Policy()


def follow_up(state: State, order: Order) -> FollowUp:
    """It starts afresh when the order goes to another vendor."""
    found = state.get(FOLLOW_UPS, order.serial)
    return found if found and found.vendor == order.terms.vendor else FollowUp(order.terms.vendor)


def short_key(*parts: object) -> bytes:
    """Titles and invoice numbers can be longer than a table's key may be."""
    return blake2b("\0".join(map(str, parts)).encode(), digest_size=16).digest()


def title_keys(wanted: Wanted) -> list[bytes]:
    """Its title without the subtitle, then any ISBN."""
    keys = [short_key("title", title_key(wanted.title.partition(":")[0]) or wanted.title)]
    return [*keys, short_key("isbn", isbn_key(wanted.isbn))] if wanted.isbn else keys
