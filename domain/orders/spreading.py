"""Spreading an invoice's tax, postage and discount over its lines, to the cent."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import accumulate, pairwise

from stackroom.domain.core.money import apportion
from stackroom.domain.core.state import Value
from stackroom.domain.orders.exchange import Exchange


class LineCost(Value):
    """In minor units. `total` is the line's own amount with tax and postage, less the discount."""

    total: int
    tax: int
    postage: int
    discount: int


def spread(amounts: Sequence[int], *, tax: int, postage: int, discount: int) -> list[LineCost]:
    """In proportion to the amounts. A credit among charges takes no part."""
    weights = [max(amount, 0) for amount in amounts]
    if not any(weights):
        weights = [abs(amount) for amount in amounts] if any(amounts) else [1] * len(amounts)
    taxes, postages, discounts = (apportion(each, weights) for each in (tax, postage, discount))
    return [
        LineCost(total=amount + added + post - less, tax=added, postage=post, discount=less)
        for amount, added, post, less in zip(amounts, taxes, postages, discounts, strict=True)
    ]


def converted(costs: Sequence[LineCost], exchange: Exchange) -> list[LineCost]:
    """In the library's currency. Running totals are rounded, so the lines add up to the invoice."""

    def column(name: str) -> list[int]:
        running = accumulate((getattr(cost, name) for cost in costs), initial=0)
        rounded = (exchange.convert(Decimal(exchange.stated.text(x)), name) for x in running)
        return [after - before for before, after in pairwise(rounded)]

    columns = map(column, ("total", "tax", "postage", "discount"))
    return [
        LineCost(total=total, tax=tax, postage=postage, discount=discount)
        for total, tax, postage, discount in zip(*columns, strict=True)
    ]
