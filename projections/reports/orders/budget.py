"""The budget summary."""

from collections import Counter
from collections.abc import Iterator

from stackroom.domain.fields import Money
from stackroom.domain.filing import natural
from stackroom.domain.orders.records import FUNDS, POSTINGS
from stackroom.projections.report import Cut, Options, Report, Row


class BudgetRow(Row):
    fund: str
    allocated: Money
    encumbered: Money
    invoiced: Money
    paid: Money
    balance: Money


def budget(cut: Cut, options: Options) -> Iterator[BudgetRow]:
    """Each fund's allocation, what is spoken for and what is left."""
    totals: Counter[tuple[int, str]] = Counter()
    for _, postings in cut.state.scan(POSTINGS):
        for posting in postings:
            totals[posting.fund, posting.source] -= posting.amount
            totals[posting.fund, posting.target] += posting.amount
    for fund in sorted(FUNDS.all(cut.state), key=lambda fund: natural(fund.code)):
        used = (
            totals[fund.serial, each] for each in ("encumbered", "invoiced", "paid", "available")
        )
        yield BudgetRow(fund.code, -totals[fund.serial, "granted"], *used)


REPORTS = [Report("budget", "Budget", Options, BudgetRow, budget, totals=("allocated", "balance"))]
