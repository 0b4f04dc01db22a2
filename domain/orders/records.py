"""The records of funds, requests and orders."""

from decimal import Decimal
from hashlib import blake2b
from typing import Annotated, Literal

from stackroom.domain.books.isbn import isbn_key
from stackroom.domain.core.fields import (
    BookRef,
    Day,
    FundRef,
    Money,
    OrderRef,
    PersonRef,
    SupplierRef,
    serial_of,
)
from stackroom.domain.core.filing import title_key
from stackroom.domain.core.registers import Record, Register
from stackroom.domain.core.state import K, State, Table, V, Value
from stackroom.domain.orders.ledger import OpeningRef, Share

ChargeRef = Annotated[int, serial_of("charge")]
RequestRef = Annotated[int, serial_of("request")]

OrderStatus = Literal["on-order", "part-received", "in-process", "shelved", "cancelled", "standing"]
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
    """A fund that shares a cost, with its weight in the division."""

    fund: FundRef
    parts: int = 1
    opening: OpeningRef | None = None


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
    vendor_note: str | None = None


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
    charge: ChargeRef | None  # None if the copies came without their invoice.
    date: Day
    copies: int


class Billing(Value):
    """A charge for an order that came apart from any receipt, before or after the copies."""

    charge: ChargeRef
    copies: int  # Negative for a credit that refunds copies which were paid for in advance.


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
    billings: tuple[Billing, ...] = ()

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
    def charged(self) -> list[Receipt | Billing]:
        return [*(receipt for receipt in self.receipts if receipt.charge), *self.billings]

    @property
    def invoiced(self) -> int:
        return sum(each.copies for each in self.charged)

    @property
    def prepaid(self) -> int:
        return max(0, self.invoiced - self.received)

    @property
    def uninvoiced(self) -> int:
        """The copies that are encumbered, whether they have come or not."""
        return max(0, self.received + self.outstanding - self.invoiced)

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
    """The claims and the vendor's reports since an order was sent."""

    vendor: SupplierRef
    report: VendorReport | None = None
    comment: str | None = None
    promised: Day | None = None
    claims: int = 0
    last: Day | None = None


class Policy(Value):
    require_approval: bool = False
    claim_days: int = 90


FUNDS = Register("fund", Fund, "AddFund")
REQUESTS = Register("request", Request, "RequestBook")
ORDERS = Register("order", Order, "PlaceOrder")

POLICY = Table("order-policy", int, Policy)
# By fund or currency, and the day from which each applies, so they can be entered in any order.
MATCHING = Table("matching", tuple[int, Day], tuple[Portion, ...])
RATES = Table("exchange-rate", tuple[str, Day], Decimal)
# Apart from the order, so that a receipt can be entered with a date before the last claim.
FOLLOW_UPS = Table("follow-up", int, FollowUp)
# By day and book: the order that it came on.
SHELVED = Table("shelved", tuple[Day, int], int)
# By standing order and item: the items that have come on it.
STANDING_ITEMS = Table("standing-item", tuple[int, int], bool)

# By `title_keys` and order, until it is shelved or cancelled.
OPEN_TITLES = Table("open-title", tuple[bytes, int], bool, dated=False)
# By vendor and order, while copies are still to come.
AWAITED = Table("awaited", tuple[int, int], bool, dated=False)
# The suppliers that have orders or invoices, and so cannot be deleted.
DEALT_WITH = Table("dealt-with", int, bool, dated=False)


def in_force(state: State, table: Table[tuple[K, Day], V], key: K, day: Day) -> V | None:
    """The exchange rate or the matching funds that were last set on or before a day."""
    earlier = [row for (_, since), row in state.scan(table, key) if since <= day]
    return earlier[-1] if earlier else None


def policy(state: State) -> Policy:
    return state.get(POLICY, 0) or Policy()


def follow_up(state: State, order: Order) -> FollowUp:
    """An order's claims and reports. They start afresh when it goes to another vendor."""
    found = state.get(FOLLOW_UPS, order.serial)
    return (
        found
        if found and found.vendor == order.terms.vendor
        else FollowUp(vendor=order.terms.vendor)
    )


def short_key(*parts: object) -> bytes:
    """Titles and invoice numbers can be longer than a table's key may be."""
    return blake2b("\0".join(map(str, parts)).encode(), digest_size=16).digest()


def title_keys(wanted: Wanted) -> list[bytes]:
    """The keys for finding a duplicate order: the title without its subtitle, then any ISBN."""
    keys = [short_key("title", title_key(wanted.title.partition(":")[0]) or wanted.title)]
    return [*keys, short_key("isbn", isbn_key(wanted.isbn))] if wanted.isbn else keys
