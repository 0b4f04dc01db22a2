"""What to renew: each title's price beside its use."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import Annotated

from msgspec import Meta

from stackroom.domain.core.fields import Day, Money
from stackroom.domain.core.filing import title_key
from stackroom.domain.core.money import round_half_up
from stackroom.domain.journals.claims_made import FIRST_REMINDERS
from stackroom.domain.journals.records import DISTRIBUTIONS, Journal
from stackroom.domain.journals.usage import USAGE, YearUses, uses_in
from stackroom.projections.reports.declaration import Cut, Options, Report, Row
from stackroom.projections.reports.journals.choosing import JournalOptions, chosen
from stackroom.projections.reports.journals.loan_counts import loans_in
from stackroom.projections.reports.journals.prices import YearPrice, prices_by_year

Year = Annotated[
    int, Meta(ge=1000, le=2999, description="The year to look at. By default, the present one.")
]


class ReviewOptions(JournalOptions):
    year: Year | None = None


class ReviewRow(Row):
    journal: str
    title: str
    expires: Day | None
    year: int
    price_two_years_before: Money | None
    price_year_before: Money | None
    price: Money | None
    price_year_after: Money | None
    readers: int
    loans: int
    claims: int
    uses: int | None
    months: int | None  # For how many of them there are figures.
    cost_per_use: Money | None
    note: str | None


def what_to_renew(cut: Cut, options: ReviewOptions) -> Iterator[ReviewRow]:
    """Each current title's price by year, with its readers, loans, claims and online use.

    Readers are those on its routing lists. Loans, claims and uses are those of one year. If only
    some months have figures, the cost per use takes that share of the price.
    """
    state, year = cut.state, options.year or cut.date.year
    loans, usage = loans_in(state, year), list(uses_in(state, year))
    platform_months = {each.platform.casefold(): each.months for each in usage}
    by_journal = defaultdict[int, list[YearUses]](list)
    for each in usage:
        if each.journal:
            by_journal[each.journal.serial].append(each)
    for journal in chosen(cut, options):
        if options.journal or journal.details.is_taken_on(cut.date):
            used = by_journal[journal.serial]
            # A platform leaves out the titles that nobody used.
            hosted = platform_months.get((journal.details.platform or "").casefold(), frozenset())
            months = hosted.union(*(each.months for each in used))
            yield _review(cut, journal, year, loans, sum(each.uses for each in used), len(months))


def _review(
    cut: Cut, journal: Journal, year: int, loans: Counter[int], uses: int, months: int
) -> ReviewRow:
    state, serial = cut.state, journal.serial
    paid = prices_by_year(state, journal)
    prices = {y: paid[y] for y in range(year - 2, year + 2) if y in paid}
    known = {y: price.own for y, price in prices.items() if not price.foreign}
    cost = None
    if uses and year in known:
        cost = round_half_up(Fraction(known[year] * months, 12 * uses))
    lists = (each.readers(state) for _, each in state.scan(DISTRIBUTIONS, serial))
    return ReviewRow(
        journal=journal.code,
        title=journal.label,
        expires=journal.subscription(state).expires,
        year=year,
        price_two_years_before=known.get(year - 2),
        price_year_before=known.get(year - 1),
        price=known.get(year),
        price_year_after=known.get(year + 1),
        readers=len({person.serial for readers in lists for person in readers}),
        loans=loans[serial],
        claims=sum(count for _, count in state.scan(FIRST_REMINDERS, serial, year)),
        uses=uses if months else None,
        months=months or None,
        cost_per_use=cost,
        note=_unconverted(cut, prices),
    )


def _unconverted(cut: Cut, prices: dict[int, YearPrice]) -> str | None:
    foreign = [f"{y}: {price.in_words(cut.state)}" for y, price in prices.items() if price.foreign]
    return f"Not posted, so not converted. {'; '.join(foreign)}" if foreign else None


class UsageOptions(Options):
    year: Annotated[int, Meta(ge=1000, le=2999, description="List only this year.")] | None = None
    unmatched: Annotated[bool, Meta(description="List only titles that match no journal.")] = False


class UsageRow(Row):
    platform: str
    title: str
    issn: str | None
    online_issn: str | None
    journal: str | None
    matched: bool
    year: int
    months: int
    uses: int


def journal_usage(cut: Cut, options: UsageOptions) -> list[UsageRow]:
    """Online use from COUNTER reports: each platform's titles, and the journals they match."""
    years = [options.year] if options.year else sorted({y for (y, _), _ in cut.state.scan(USAGE)})
    rows = [
        UsageRow(
            platform=each.platform,
            title=each.title.title,
            issn=each.title.issn,
            online_issn=each.title.online_issn,
            journal=each.journal.code if each.journal else None,
            matched=bool(each.journal),
            year=year,
            months=len(each.months),
            uses=each.uses,
        )
        for year in years
        for each in uses_in(cut.state, year)
        if not (options.unmatched and each.journal)
    ]
    return sorted(rows, key=lambda row: (title_key(row.platform), title_key(row.title)))


REPORTS = [
    Report(
        "what-to-renew",
        "What to renew",
        ReviewOptions,
        ReviewRow,
        what_to_renew,
        "--year 2024 -o renew.xlsx",
        document="what_to_renew",
    ),
    Report(
        "journal-usage",
        "Online use of journals",
        UsageOptions,
        UsageRow,
        journal_usage,
        "--year 2024 --unmatched",
        group="platform",
    ),
]
