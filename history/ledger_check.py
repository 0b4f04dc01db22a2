"""Proves the ledger: against itself, and against the orders, charges and vouchers behind it."""

from collections import Counter
from collections.abc import Iterable, Iterator

from stackroom.domain.core.state import State
from stackroom.domain.orders.charge_records import CHARGES, ON_VOUCHER, VOUCHERS
from stackroom.domain.orders.ledger import (
    CLOSINGS,
    Account,
    Balances,
    Posting,
    Share,
    balances_after,
    latest_year,
    open_year,
    open_years,
    postings_of,
    year_of,
)
from stackroom.domain.orders.records import ORDERS
from stackroom.projections.names import Namer


def imbalances(state: State) -> list[str]:
    """Each way in which the ledger does not balance. Empty when all is well."""
    years = {year: postings_of(state, year) for year in range(1, latest_year(state) + 1)}
    names = Namer(state)
    found: list[str] = []
    for year, postings in years.items():
        closing = state.get(CLOSINGS, year)
        found += _unbalanced(names, [*postings, closing] if closing else postings)
        if closing:
            found += _left_open(names, year, balances_after([*postings, closing]))
        found += _differences(names, year, "paid", postings, _paid(state, year), postings)
    oldest = open_year(state)
    for year in open_years(state):
        # A correction to what is owed is carried forward with it.
        first = 1 if year == oldest else year
        ever = [posting for each in range(first, year + 1) for posting in years[each]]
        on_order, unpaid = (
            [share for share in owed if year_of(state, share.opening) == year]
            for owed in (_on_order(state), _unpaid(state))
        )
        found += _differences(names, year, "encumbered", years[year], on_order, ever)
        found += _differences(names, year, "invoiced", years[year], unpaid, ever)
    return found


def _unbalanced(names: Namer, postings: list[Posting]) -> Iterator[str]:
    for posting in postings:
        by_fund: Counter[int] = Counter()
        for entry in posting.entries:
            by_fund[entry.fund] += entry.amount
        for fund, excess in by_fund.items():
            if excess:
                yield (
                    f"the debits and credits of the {posting.action} of {posting.date} "
                    f"differ by {names.money(abs(excess))} in {names(fund)}"
                )


def _left_open(names: Namer, year: int, balances: Balances) -> Iterator[str]:
    for (fund, account), amount in balances.items():
        if amount:
            yield f"closing year {year} left {names.money(amount)} {account} in {names(fund)}"


def _differences(
    names: Namer,
    year: int,
    account: Account,
    postings: list[Posting],
    records: Iterable[Share],
    correcting: list[Posting],
) -> Iterator[str]:
    """An account must hold what the records behind it add up to, with its corrections."""
    posted = balances_after(postings)
    expected = balances_after(each for each in correcting if each.action == "correction")
    for share in records:
        expected[share.fund, account] += share.amount
    for key in sorted({*posted, *expected}):
        if key[1] == account and posted[key] != expected[key]:
            yield (
                f"{names(key[0])} has {names.money(posted[key])} {account} in fiscal year {year}, "
                f"but its records and corrections come to {names.money(expected[key])}"
            )


def _on_order(state: State) -> Iterator[Share]:
    for order in ORDERS.all(state):
        yield from order.encumbrance


def _unpaid(state: State) -> Iterator[Share]:
    paid = {voucher.serial for voucher in VOUCHERS.all(state) if voucher.status == "paid"}
    on_voucher = dict(state.scan(ON_VOUCHER))
    for serial, charged in state.scan(CHARGES):
        if on_voucher.get(serial) not in paid:
            yield from charged.charge.shares


def _paid(state: State, year: int) -> Iterator[Share]:
    for voucher in VOUCHERS.all(state):
        if voucher.status == "paid":
            shares = (share for charge in voucher.lines for share in charge.shares)
            yield from (
                x for x in shares if year_of(state, x.opening, voucher.paid_in_year) == year
            )
