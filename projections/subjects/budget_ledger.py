"""The budget ledger, with its orders and vouchers."""

from stackroom.domain.orders.commands import (
    FundAdded,
    OrderPlaced,
    OrderReceived,
    PostingEvent,
    VoucherPaid,
    VoucherPrepared,
)
from stackroom.domain.orders.records import (
    AVAILABLE,
    FUNDS,
    ORDERS,
    POSTINGS,
    UNVOUCHERED,
    VOUCHERS,
    Charge,
    Fund,
    Order,
    Voucher,
)
from stackroom.domain.state import Tables
from stackroom.projections.projection import Projection

projection = Projection()


@projection.on(PostingEvent)
def posted(event: PostingEvent, tables: Tables) -> None:
    tables.put(POSTINGS, tables.position, event.postings)
    for posting in event.postings:
        sign = (posting.target == "available") - (posting.source == "available")
        available = tables.get(AVAILABLE, posting.fund) or 0
        tables.put(AVAILABLE, posting.fund, available + sign * posting.amount)


@projection.on(FundAdded)
def fund_added(event: FundAdded, tables: Tables) -> None:
    FUNDS.add(tables, Fund(event.title, serial=event.fund, code=event.code, added=event.date))


@projection.on(OrderPlaced)
def placed(event: OrderPlaced, tables: Tables) -> None:
    order = Order(
        event.title,
        event.vendor,
        event.fund,
        event.amount,
        serial=event.order,
        code=event.code,
        added=event.date,
    )
    ORDERS.add(tables, order)


@projection.on(OrderReceived)
def received(event: OrderReceived, tables: Tables) -> None:
    order = ORDERS.get(tables, event.order)
    ORDERS.update(tables, event.order, received=event.date, encumbered=0)
    charge = Charge(order.fund, event.cost, event.date)
    tables.put(UNVOUCHERED, (order.vendor, order.serial), charge)


@projection.on(VoucherPrepared)
def prepared(event: VoucherPrepared, tables: Tables) -> None:
    voucher = Voucher(
        event.vendor, event.charges, serial=event.voucher, code=event.code, added=event.date
    )
    VOUCHERS.add(tables, voucher)
    for order in event.orders:
        tables.delete(UNVOUCHERED, (event.vendor, order))


@projection.on(VoucherPaid)
def paid(event: VoucherPaid, tables: Tables) -> None:
    VOUCHERS.update(tables, event.voucher, paid=event.date)
