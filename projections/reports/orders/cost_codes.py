"""What the books under each departmental cost code cost."""

from collections import defaultdict
from collections.abc import Iterator

from stackroom.domain.books.records import BOOKS, Copy
from stackroom.domain.core.fields import Day, Money
from stackroom.domain.core.filing import natural
from stackroom.projections.reports.books.arrangements import net_price
from stackroom.projections.reports.declaration import Cut, Options, Report, Row
from stackroom.projections.reports.orders.selection import Since


class CostCodeTotalsOptions(Options):
    since: Since | None = None


class CostCodeTotalRow(Row):
    cost_code: str | None
    books: int
    price: Money
    net_price: Money


def cost_code_totals(cut: Cut, options: CostCodeTotalsOptions) -> Iterator[CostCodeTotalRow]:
    """The subtotals of `report books-by-cost-code`, before and after discount.

    A period takes the books that were received in it.
    """
    by_code: defaultdict[str, list[Copy]] = defaultdict(list)
    for book in BOOKS.all(cut.state):
        if book.copy.exists and (book.copy.received or Day.min) >= (options.since or Day.min):
            by_code[book.copy.cost_code or ""].append(book.copy)
    for code in sorted(by_code, key=lambda code: (not code, natural(code))):
        copies = by_code[code]
        yield CostCodeTotalRow(
            cost_code=code or None,
            books=len(copies),
            price=sum(copy.price or 0 for copy in copies),
            net_price=sum(net_price(copy) or 0 for copy in copies),
        )


REPORTS = [
    Report(
        "cost-code-totals",
        "Totals by cost code",
        CostCodeTotalsOptions,
        CostCodeTotalRow,
        cost_code_totals,
        totals=("books", "price", "net_price"),
    ),
]
