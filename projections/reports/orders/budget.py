"""Each fund's totals, its statement, and the close of the year."""

from collections import Counter
from collections.abc import Iterator
from typing import Annotated

from msgspec import Meta
from msgspec.structs import asdict

from stackroom.domain.core.fields import Count, Day, FundRef, Money, OrderRef, VoucherRef
from stackroom.domain.core.filing import natural
from stackroom.domain.core.messages import Refusal
from stackroom.domain.core.state import State, Value
from stackroom.domain.orders.fields import FundCode
from stackroom.domain.orders.ledger import (
    BALANCES,
    CLOSINGS,
    LAST_POSTED,
    Action,
    Balances,
    Posting,
    add_up,
    balances_after,
    latest_year,
    open_year,
    opening_of,
    postings_of,
)
from stackroom.domain.orders.records import FUNDS, ORDERS, Fund
from stackroom.domain.orders.years import CarryBalance, brought_forward
from stackroom.projections.reports.declaration import Cut, Options, Report, Row

FiscalYear = Annotated[
    Count,
    Meta(
        description="The fiscal year's number, as `report fiscal-years` lists it. By default, "
        "the latest."
    ),
]
TOTALS = ("allocated", "encumbered", "invoiced", "paid", "balance")


class Totals(Value):
    allocated: Money
    encumbered: Money
    invoiced: Money
    paid: Money
    balance: Money


def totals_of(balances: Balances, *funds: int) -> Totals:
    allocated = -sum(balances[fund, "allocated"] for fund in funds)
    encumbered = sum(balances[fund, "encumbered"] for fund in funds)
    invoiced = sum(balances[fund, "invoiced"] for fund in funds)
    paid = sum(balances[fund, "paid"] for fund in funds)
    return Totals(
        allocated=allocated,
        encumbered=encumbered,
        invoiced=invoiced,
        paid=paid,
        balance=allocated - encumbered - invoiced - paid,
    )


def chosen_year(state: State, year: int | None) -> int:
    last = latest_year(state)
    if year and year > last:
        message = f"there is no fiscal year {year}; they are numbered from 1, and {last} is open"
        raise Refusal("invalid", message, "year")
    return year or last


def funds_in_use(state: State, balances: Balances) -> list[Fund]:
    """In code order, without those that are retired and empty."""
    holding = {fund for (fund, _), amount in balances.items() if amount}
    funds = (f for f in FUNDS.all(state) if f.serial in holding or not f.details.retired)
    return sorted(funds, key=lambda fund: natural(fund.code))


class BudgetOptions(Options):
    year: FiscalYear | None = None


class BudgetRow(Row):
    fund: str
    name: str
    department: str | None
    allocated: Money
    encumbered: Money
    invoiced: Money
    paid: Money
    balance: Money
    postage: Money


def budget(cut: Cut, options: BudgetOptions) -> Iterator[BudgetRow]:
    """Each fund's allocation, what is encumbered, invoiced and paid, and what is left.

    Postage is the part of the year's charges that was for postage and other extras.
    """
    year = chosen_year(cut.state, options.year)
    postings = postings_of(cut.state, year)
    balances = _running_totals(cut, year) or balances_after(postings)
    closing = cut.state.get(CLOSINGS, year)
    postage: Counter[int] = Counter()
    for share in (share for posting in postings for share in posting.postage):
        postage[share.fund] += share.amount
    for fund in funds_in_use(cut.state, balances):
        if not closing or fund.added <= closing.date:
            totals = asdict(totals_of(balances, fund.serial))
            yield BudgetRow(
                fund=fund.code,
                name=fund.label,
                department=fund.details.department,
                **totals,
                postage=postage[fund.serial],
            )


def _running_totals(cut: Cut, year: int) -> Balances | None:
    """An open year's balances without adding up its postings, if the cut holds all of them."""
    present = cut.present
    if present is None or present.get(CLOSINGS, year) is not None:
        return None
    if (present.get(LAST_POSTED, 0) or Day.min) > cut.date:
        return None
    totals = present.scan(BALANCES)
    return Counter(
        {(fund, account): amount for (fund, account, of), amount in totals if of == year}
    )


class StatementOptions(Options):
    fund: FundCode
    year: FiscalYear | None = None


class StatementRow(Row):
    date: Day
    action: Action
    order: OrderRef | None
    invoice: str | None
    voucher: VoucherRef | None
    detail: str | None
    allocated: Money | None
    encumbered: Money | None
    invoiced: Money | None
    paid: Money | None
    balance: Money


def statement(cut: Cut, options: StatementOptions) -> Iterator[StatementRow]:
    """A fund's postings for a year by date: how each changed its totals, and the balance after."""
    fund = cut.find(FUNDS, options.fund).serial
    postings = postings_of(cut.state, chosen_year(cut.state, options.year))
    own = (each for each in postings if any(entry.fund == fund for entry in each.entries))
    balance = 0
    for posting in sorted(own, key=lambda posting: posting.date):
        change = totals_of(add_up(posting.entries), fund)
        balance += change.balance
        yield StatementRow(
            date=posting.date,
            action=posting.action,
            order=posting.order,
            invoice=posting.invoice,
            voucher=posting.voucher,
            detail=_detail(cut.state, posting, fund),
            allocated=change.allocated or None,
            encumbered=change.encumbered or None,
            invoiced=change.invoiced or None,
            paid=change.paid or None,
            balance=balance,
        )


def _detail(state: State, posting: Posting, fund: int) -> str | None:
    about = ORDERS.get(state, posting.order).label if posting.order else None
    if posting.action == "transfer":
        other = next(e for e in posting.entries if e.fund != fund and e.account == "available")
        about = f"{'To' if other.amount > 0 else 'From'} {FUNDS.get(state, other.fund).code}"
    return "; ".join(filter(None, (about, posting.comment))) or None


class YearEndOptions(Options):
    carry_balance: CarryBalance = False


class YearEndRow(Row):
    fund: FundRef
    name: str
    paid: Money
    balance: Money
    lapsing: Money
    encumbered: Money
    invoiced: Money
    new_allocated: Money
    new_balance: Money


def year_end(cut: Cut, options: YearEndOptions) -> Iterator[YearEndRow]:
    """What `CloseYear` would do: each fund's balance that lapses, and what is carried forward.

    If the new year is open already, the new amounts are added to what it has.
    """
    old = balances_after(postings_of(cut.state, open_year(cut.state)))
    new = add_up(brought_forward(old, carry_balance=options.carry_balance))
    for fund in funds_in_use(cut.state, old):
        before, after = totals_of(old, fund.serial), totals_of(new, fund.serial)
        yield YearEndRow(
            fund=fund.serial,
            name=fund.label,
            paid=before.paid,
            balance=before.balance,
            lapsing=before.balance - after.balance,
            encumbered=after.encumbered,
            invoiced=after.invoiced,
            new_allocated=after.allocated,
            new_balance=after.balance,
        )


class YearRow(Row):
    year: int
    opened: Day | None
    closed: Day | None
    allocated: Money
    encumbered: Money
    invoiced: Money
    paid: Money
    balance: Money


def fiscal_years(cut: Cut, options: Options) -> Iterator[YearRow]:
    """The fiscal years by number, with the totals of all funds."""
    funds = FUNDS.all(cut.state)
    opened = min((fund.added for fund in funds), default=None)
    for year in range(1, latest_year(cut.state) + 1):
        if opening := opening_of(cut.state, year):
            opened = opening.date
        closing = cut.state.get(CLOSINGS, year)
        closed = closing.date if closing else None
        balances = balances_after(postings_of(cut.state, year))
        totals = totals_of(balances, *(fund.serial for fund in funds))
        yield YearRow(year=year, opened=opened, closed=closed, **asdict(totals))
        opened = closed


REPORTS = [
    Report(
        "budget",
        "Budget summary",
        BudgetOptions,
        BudgetRow,
        budget,
        totals=(*TOTALS, "postage"),
        document="budget",
    ),
    Report(
        "fund-statement",
        "Fund statement",
        StatementOptions,
        StatementRow,
        statement,
        example="--fund PHYS",
        totals=TOTALS[:-1],
    ),
    Report(
        "year-end",
        "Preview of the year's close",
        YearEndOptions,
        YearEndRow,
        year_end,
        example="--carry-balance",
        totals=YearEndRow.__struct_fields__[2:-1],
    ),
    Report("fiscal-years", "Fiscal years", Options, YearRow, fiscal_years),
]
