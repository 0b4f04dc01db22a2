"""The budget ledger: funds, their postings and their fiscal years."""

from msgspec.structs import replace

from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import Tables
from stackroom.domain.orders.allocations import FundAllocated, FundCorrected, FundsTransferred
from stackroom.domain.orders.exchange import ExchangeRateSet
from stackroom.domain.orders.funds import (
    FundAdded,
    FundChanged,
    MatchingFundsSet,
)
from stackroom.domain.orders.ledger import (
    BALANCES,
    CLOSINGS,
    LAST_POSTED,
    OPEN_YEAR,
    OPENINGS,
    POSTINGS,
    Action,
    Entry,
    Opening,
    Posting,
    Share,
    year_of,
)
from stackroom.domain.orders.records import FUNDS, MATCHING, RATES, Fund
from stackroom.domain.orders.years import YearClosed, YearOpened
from stackroom.projections.engine.projection import Projection

projection = Projection()


def post(tables: Tables, posting: Posting) -> None:
    """While two years are open, one event can post to both."""
    parts: list[Entry | Share] = [*posting.entries, *posting.postage]
    years = {opening: year_of(tables, opening) for opening in {part.opening for part in parts}}
    for year in sorted(set(years.values())):
        entries = tuple(each for each in posting.entries if years[each.opening] == year)
        postage = tuple(each for each in posting.postage if years[each.opening] == year)
        tables.put(
            POSTINGS, (year, tables.position), replace(posting, entries=entries, postage=postage)
        )
        _keep_balances(tables, year, entries)
        tables.put(LAST_POSTED, 0, max(posting.date, tables.get(LAST_POSTED, 0) or Day.min))


def _keep_balances(tables: Tables, year: int, entries: tuple[Entry, ...]) -> None:
    for entry in entries:
        account = entry.fund, entry.account, year
        tables.put(BALANCES, account, (tables.get(BALANCES, account) or 0) + entry.amount)


@projection.on(FundAdded)
def fund_added(event: FundAdded, tables: Tables) -> None:
    FUNDS.add(
        tables, Fund(details=event.details, serial=event.fund, code=event.code, added=event.date)
    )


@projection.on(FundChanged)
def fund_changed(event: FundChanged, tables: Tables) -> None:
    FUNDS.update(tables, event.fund, code=event.code, details=event.details)


@projection.on(MatchingFundsSet)
def matching_set(event: MatchingFundsSet, tables: Tables) -> None:
    tables.put(MATCHING, (event.fund, event.date), event.shares)


@projection.on(ExchangeRateSet)
def rate_set(event: ExchangeRateSet, tables: Tables) -> None:
    tables.put(RATES, (event.currency, event.date), event.rate)


@projection.on(FundAllocated)
def allocated(event: FundAllocated, tables: Tables) -> None:
    action: Action = "bonus" if event.bonus else "allocation"
    post(
        tables,
        Posting(date=event.date, action=action, entries=event.entries, comment=event.comment),
    )


@projection.on(FundsTransferred)
def transferred(event: FundsTransferred, tables: Tables) -> None:
    post(
        tables,
        Posting(date=event.date, action="transfer", entries=event.entries, comment=event.comment),
    )


@projection.on(FundCorrected)
def corrected(event: FundCorrected, tables: Tables) -> None:
    post(
        tables,
        Posting(date=event.date, action="correction", entries=event.entries, comment=event.comment),
    )


@projection.on(YearOpened)
def year_opened(event: YearOpened, tables: Tables) -> None:
    tables.put(
        OPENINGS, event.opening, Opening(serial=event.opening, year=event.year, date=event.date)
    )
    comment = f"From the allocation of year {event.year - 1}"
    post(
        tables,
        Posting(date=event.date, action="allocation", entries=event.entries, comment=comment),
    )


@projection.on(YearClosed)
def year_closed(event: YearClosed, tables: Tables) -> None:
    tables.put(
        CLOSINGS, event.year, Posting(date=event.date, action="year-closed", entries=event.closing)
    )
    _keep_balances(tables, event.year, event.closing)
    tables.put(OPEN_YEAR, 0, event.year + 1)
    post(tables, Posting(date=event.date, action="brought-forward", entries=event.entries))
