"""From an allocation to a paid voucher."""

from stackroom.domain.fields import (
    Amount,
    Code,
    Count,
    FundRef,
    Money,
    OrderRef,
    SupplierRef,
    Text,
    VoucherRef,
)
from stackroom.domain.library import currency
from stackroom.domain.messages import Command, Event, Names, Refusal
from stackroom.domain.orders.records import (
    AVAILABLE,
    FUNDS,
    ORDERS,
    UNVOUCHERED,
    VOUCHERS,
    Charge,
    Posting,
)
from stackroom.domain.registers import new_serial
from stackroom.domain.state import State
from stackroom.domain.suppliers.records import SUPPLIERS


class PostingEvent(Event, kw_only=True):
    postings: tuple[Posting, ...]


class FundAdded(Event):
    name = "AddFund"
    fund: FundRef
    code: str
    title: str

    def sentence(self, names: Names) -> str:
        return f"Opened {names(self.fund)}."


class AddFund(Command):
    """Open a fund."""

    example = "--fund PHYS --name Physics"
    fund: Code
    name: Text

    def decide(self, state: State) -> FundAdded:
        FUNDS.check_free(state, self.fund, self.date)
        return FundAdded(new_serial(state), self.fund, self.name, date=self.date)


class FundAllocated(PostingEvent):
    name = "AllocateFund"
    fund: FundRef
    amount: Money

    def sentence(self, names: Names) -> str:
        return f"Allocated {names.money(self.amount)} to {names(self.fund)}."


class AllocateFund(Command):
    """Add to a fund's allocation."""

    example = "--fund PHYS --amount 1000.00"
    fund: Code
    amount: Amount

    def decide(self, state: State) -> FundAllocated:
        fund = FUNDS.find(state, self.fund, self.date).serial
        amount = currency(state).minor(self.amount)
        posting = Posting(fund, "granted", "available", amount)
        return FundAllocated(fund, amount, postings=(posting,), date=self.date)


class OrderPlaced(PostingEvent):
    name = "PlaceOrder"
    order: OrderRef
    code: str
    title: str
    vendor: SupplierRef
    fund: FundRef
    amount: Money

    def sentence(self, names: Names) -> str:
        return f"Placed {names(self.order)} with {names(self.vendor)}."


class PlaceOrder(Command):
    """Order a title and encumber its price."""

    example = "--title 'Cold Atoms' --vendor V1 --fund PHYS --price 40.00"
    title: Text
    vendor: Code
    fund: Code
    price: Amount
    order: Code | None = None
    copies: Count = 1

    def decide(self, state: State) -> OrderPlaced:
        code = ORDERS.code_or_next(state, self.order, self.date)
        vendor = SUPPLIERS.find(state, self.vendor, self.date, "vendor").serial
        fund = FUNDS.find(state, self.fund, self.date).serial
        amount = currency(state).minor(self.price, "price") * self.copies
        if amount > (state.get(AVAILABLE, fund) or 0):
            raise Refusal("insufficient-funds", f"fund {self.fund} cannot cover this order")
        postings = (Posting(fund, "available", "encumbered", amount),)
        serial = new_serial(state)
        return OrderPlaced(
            serial, code, self.title, vendor, fund, amount, postings=postings, date=self.date
        )


class OrderReceived(PostingEvent):
    name = "ReceiveOrder"
    order: OrderRef
    invoice: str
    cost: Money

    def sentence(self, names: Names) -> str:
        return f"Received {names(self.order)} at {names.money(self.cost)}."


class ReceiveOrder(Command):
    """Receive an order and charge its cost."""

    example = "--order 1 --invoice A-17 --cost 38.25"
    order: Code
    invoice: Code
    cost: Amount

    def decide(self, state: State) -> OrderReceived:
        order = ORDERS.find_to_change(state, self.order, self.date)
        if order.received:
            raise Refusal("duplicate", f"order {self.order} was received on {order.received}")
        cost = currency(state).minor(self.cost, "cost")
        postings = (
            Posting(order.fund, "encumbered", "available", order.encumbered),
            Posting(order.fund, "available", "invoiced", cost),
        )
        return OrderReceived(order.serial, self.invoice, cost, postings=postings, date=self.date)


class VoucherPrepared(Event):
    name = "PrepareVoucher"
    voucher: VoucherRef
    code: str
    vendor: SupplierRef
    orders: tuple[OrderRef, ...]
    charges: tuple[Charge, ...]

    def sentence(self, names: Names) -> str:
        return f"Prepared {names(self.voucher)} for {names(self.vendor)}."


class PrepareVoucher(Command):
    """Gather a vendor's charges on a voucher."""

    example = "--vendor V1"
    vendor: Code
    voucher: Code | None = None

    def decide(self, state: State) -> VoucherPrepared:
        code = VOUCHERS.code_or_next(state, self.voucher, self.date)
        vendor = SUPPLIERS.find(state, self.vendor, self.date, "vendor").serial
        due = {key[1]: c for key, c in state.scan(UNVOUCHERED, vendor) if c.date <= self.date}
        if not due:
            raise Refusal("invalid", f"vendor {self.vendor} has no charges to put on a voucher")
        return VoucherPrepared(
            new_serial(state), code, vendor, tuple(due), tuple(due.values()), date=self.date
        )


class VoucherPaid(PostingEvent):
    name = "PayVoucher"
    voucher: VoucherRef

    def sentence(self, names: Names) -> str:
        return f"Paid {names(self.voucher)}."


class PayVoucher(Command):
    """Record a voucher's payment."""

    example = "--voucher 1"
    voucher: Code

    def decide(self, state: State) -> VoucherPaid:
        voucher = VOUCHERS.find(state, self.voucher, self.date)
        if voucher.paid:
            raise Refusal("already-paid", f"voucher {self.voucher} was paid on {voucher.paid}")
        postings = tuple(Posting(c.fund, "invoiced", "paid", c.amount) for c in voucher.charges)
        return VoucherPaid(voucher.serial, postings=postings, date=self.date)
