"""The annual report: a year's figures for the stock, the loan desk, the journals and the funds."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Annotated, Literal, TypeAlias

from msgspec import Meta
from msgspec.structs import replace

from stackroom.domain.books.records import WITHDRAWAL_REASONS, Book, catalogued_books
from stackroom.domain.books.use import RENEWALS, borrowings
from stackroom.domain.circulation.queues import HOLDS
from stackroom.domain.core.dates import add_days, add_months
from stackroom.domain.core.fields import Day, Money
from stackroom.domain.core.filing import natural
from stackroom.domain.core.messages import Refusal
from stackroom.domain.core.state import State
from stackroom.domain.journals.issues import ARRIVALS
from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.orders.charge_records import CHARGES
from stackroom.domain.orders.records import FUNDS
from stackroom.domain.retention.records import RETENTION, Measure, year_of
from stackroom.projections.reports.books.weeding import withdrawn_since
from stackroom.projections.reports.circulation.categories import ReaderCategories, Use
from stackroom.projections.reports.declaration import Cut, Options, Report, Row

Section: TypeAlias = Literal["stock", "withdrawals", "loans", "months", "journals", "spending"]

NONE = "(none)"
Since = Annotated[
    Day,
    Meta(
        description="The first day to count. By default, the report covers the year to its date "
        "or, with a retention, begins with the year for statistics."
    ),
]


class AnnualOptions(Options):
    since: Since | None = None

    def first_day(self, last: Day) -> Day:
        return self.since or (add_months(add_days(last, 1), -12) if 1 < last.year < 9999 else last)


class AnnualRow(Row):
    section: Section
    name: str  # A collection, reason, category, month, way of acquiring or fund.
    measure: str
    count: int | None = None
    amount: Money | None = None


def annual_report(cut: Cut, options: AnnualOptions) -> Iterator[AnnualRow]:
    """Stock held, added and withdrawn; use by category of reader; journals; and spending.

    It covers the year that ends on the report's date. With a retention, it covers the year for
    statistics up to that date. HTML and PDF have charts.
    """
    first = options.first_day(cut.date)
    if not options.since and (retention := cut.state.get(RETENTION, 0)):
        # Unlinking keeps the count of active readers only from the start of such a year.
        first = year_of(cut.date, retention.year_begins)
    if cut.date < first:
        message = f"the period ends on {cut.date}, before it begins on {first}"
        raise Refusal("invalid", message, "since")
    yield from _stock(cut.state, first)
    yield from _loans(cut, first)
    yield from _journals(cut.state, first, cut.date)
    yield from _spending(cut.state, first)


def _counted(section: Section, measures: Mapping[str, Iterable[str | None]]) -> Iterator[AnnualRow]:
    """How often each name occurs under each measure, with a zero where it does not."""
    counts = {key: Counter(name or NONE for name in names) for key, names in measures.items()}
    for name in sorted({name for each in counts.values() for name in each}, key=natural):
        for measure, count in counts.items():
            yield AnnualRow(section=section, name=name, measure=measure, count=count[name])


def _stock(state: State, first: Day) -> Iterator[AnnualRow]:
    """A book counts under its latest collection throughout, so that each line adds up."""

    def collections(books: Iterable[Book]) -> list[str | None]:
        return [book.copy.collection for book in books]

    held = [book for book in catalogued_books(state) if book.copy.exists]
    gone = [book for _, book in withdrawn_since(state, first)]
    stock = {
        "held-at-start": collections(book for book in (*held, *gone) if book.added < first),
        "added": collections(book for book in (*held, *gone) if book.added >= first),
        "withdrawn": collections(gone),
        "held-at-end": collections(held),
    }
    yield from _counted("stock", stock)
    reasons = ((state.get(WITHDRAWAL_REASONS, book.serial) or "").lower() for book in gone)
    yield from _counted("withdrawals", {"withdrawn": reasons})


def _loans(cut: Cut, first: Day) -> Iterator[AnnualRow]:
    state, last, loans = cut.state, cut.date, list(borrowings(cut.state, first))
    use: dict[Measure, list[Use]] = {
        "loans": [(each.day, each.person) for each in loans],
        "renewals": [(day, person) for (day, _), person in state.scan(RENEWALS, since=first)],
        "holds": [(x.placed, x.person) for _, x in state.scan(HOLDS) if x.placed >= first],
    }
    readers = ReaderCategories(cut)
    categories: dict[str, list[str | None]] = {key: readers.of(key, use[key]) for key in use}
    active = readers.of_active(first, [*use["loans"], *use["renewals"]])
    for row in _counted("loans", categories | {"active-readers": active or []}):
        is_unknown = active is None and row.measure == "active-readers"
        yield replace(row, count=None) if is_unknown else row
    by_month = Counter((each.day.year, each.day.month) for each in loans)
    for number in range(first.year * 12 + first.month - 1, last.year * 12 + last.month):
        year, month = number // 12, number % 12 + 1
        name, count = f"{year:04}-{month:02}", by_month[year, month]
        yield AnnualRow(section="months", name=name, measure="loans", count=count)


def _journals(state: State, first: Day, last: Day) -> Iterator[AnnualRow]:
    journals = dict(state.scan(JOURNALS.records))
    listed = [journal for journal in journals.values() if not journal.deleted]
    eve = add_days(first, -1) if first > Day.min else first
    before = JOURNALS.all(state.as_of(eve))
    was_taken = {journal.serial for journal in before if journal.details.is_taken_on(eve)}
    is_taken = {journal.serial for journal in listed if journal.details.is_taken_on(last)}
    figures: dict[str, Iterable[int]] = {
        "taken-at-start": was_taken,
        "begun": is_taken - was_taken,
        "ended": was_taken - is_taken,
        "taken-at-end": is_taken,
        "issues-received": [arrival[0] for _, arrival in state.scan(ARRIVALS, since=first)],
    }
    yield from _counted(
        "journals",
        {key: [journals[x].details.acquired for x in each] for key, each in figures.items()},
    )


def _spending(state: State, first: Day) -> Iterator[AnnualRow]:
    """What was invoiced in the period, less credit notes, whether or not it has been paid."""
    spent = Counter[tuple[int, str]]()
    for _, row in state.scan(CHARGES):
        if row.date >= first:
            kind = "journals" if row.charge.journal else "books" if row.charge.order else "other"
            for share in row.charge.shares:
                spent[share.fund, kind] += share.amount
    funds = (FUNDS.get(state, serial) for serial in {fund for fund, _ in spent})
    for fund in sorted(funds, key=lambda fund: natural(fund.code)):
        for kind in ("books", "journals", "other"):
            amount = spent[fund.serial, kind]
            yield AnnualRow(section="spending", name=fund.code, measure=kind, amount=amount)


REPORTS = [
    Report(
        "annual-report",
        "Annual report",
        AnnualOptions,
        AnnualRow,
        annual_report,
        example="--as-of 2024-12-31 -o annual.pdf",
        group="section",
        document="annual_report",
        unlinking_changes="counts",
        recounted="loans",
    )
]
