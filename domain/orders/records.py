"""Funds, orders, vouchers, and the double-entry postings that move money between accounts."""

from typing import Literal

from stackroom.domain.fields import Day, FundRef, Money
from stackroom.domain.registers import Record, Register
from stackroom.domain.state import Table, Value

Account = Literal["granted", "available", "encumbered", "invoiced", "paid"]


class Posting(Value):
    fund: FundRef
    source: Account
    target: Account
    amount: Money


class Fund(Record):
    name: str

    @property
    def label(self) -> str:
        return self.name


class Order(Record):
    title: str
    vendor: int
    fund: int
    encumbered: int
    received: Day | None = None

    @property
    def label(self) -> str:
        return self.title


class Charge(Value):
    fund: FundRef
    amount: Money
    date: Day


class Voucher(Record):
    vendor: int
    charges: tuple[Charge, ...]
    paid: Day | None = None


FUNDS = Register("fund", Fund, "AddFund")
ORDERS = Register("order", Order, "PlaceOrder")
VOUCHERS = Register("voucher", Voucher, "PrepareVoucher")
# By position: each event's postings are a row of their own, so late entries disturb no other.
POSTINGS = Table("posting", int, tuple[Posting, ...])
AVAILABLE = Table("available", int, int, dated=False)
# Charges on no voucher, by vendor and order.
UNVOUCHERED = Table("unvouchered", tuple[int, int], Charge)
