"""What a vendor may deliver or invoice next, with the prices at which it was ordered."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from stackroom.domain.orders.exchange import foreign_currency
from stackroom.projections.reports.orders.at_the_desk import PRICES
from stackroom.web.visit import Visit


@dataclass(frozen=True)
class AwaitedLine:
    """Copies of one order: either those still to come, or those that came with no invoice."""

    order: str
    title: str
    author: str | None
    copies: int
    has_come: bool
    prepaid: int  # How many of the copies were invoiced in advance.
    each: Decimal  # After the discount, and not rounded.
    currency: str
    places: int

    @property
    def key(self) -> str:
        return f"{'came' if self.has_come else 'due'}.{self.order}"

    def to_pay_for(self, copies: int) -> int:
        return max(0, copies - self.prepaid)

    def price_of(self, copies: int) -> Decimal:
        cent = Decimal(1).scaleb(-self.places)
        return (self.each * self.to_pay_for(copies)).quantize(cent, ROUND_HALF_UP)


def open_orders(visit: Visit, vendor: str | None = None) -> list[dict[str, Any]]:
    """The orders with copies to come or to be invoiced. A standing order has neither."""
    coming = (row for row in visit.report("on-order", vendor=vendor).rows if row["outstanding"])
    rows = [*coming, *visit.report("awaiting-invoice", vendor=vendor).rows]
    return list({row["order"]: row for row in rows}.values())


def lines_of(visit: Visit, vendor: str, rows: list[dict[str, Any]]) -> list[AwaitedLine]:
    """For some of a vendor's `open_orders`. One that has been completed meanwhile has none."""
    prices = {row["order"]: row for row in visit.report(PRICES, vendor=vendor).rows}
    still_open = (row for row in rows if row["order"] in prices)
    return [line for row in still_open for line in _lines(visit, row, prices[row["order"]])]


def _lines(visit: Visit, row: dict[str, Any], order: dict[str, Any]) -> Iterator[AwaitedLine]:
    quoted = order["foreign"] or {"amount": order["price"], "currency": visit.outline.currency}
    each = Decimal(quoted["amount"]) * (1 - Decimal(order["discount"] or 0) / 100)
    own_places = len(order["price"].partition(".")[2])
    places = foreign_currency(quoted["currency"]).places if order["foreign"] else own_places
    came = row["uninvoiced"] - row["outstanding"]
    for has_come, copies in ((True, came), (False, row["outstanding"])):
        if copies > 0:
            yield AwaitedLine(
                order=row["order"],
                title=row["title"],
                author=row["author"],
                copies=copies,
                has_come=has_come,
                prepaid=max(0, -came),
                each=each,
                currency=quoted["currency"],
                places=places,
            )
