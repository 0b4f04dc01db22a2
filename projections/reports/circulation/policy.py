"""The rules, limits and calendar in force."""

from collections.abc import Iterator
from typing import Annotated, Literal

from msgspec import Meta

from stackroom.domain.circulation.calendar import CALENDAR_ENTRIES, WEEKDAYS, calendar_in
from stackroom.domain.circulation.limits import LIMITS
from stackroom.domain.circulation.rules import DEFAULT_RULE, RULES, TERMS, CalendarUse
from stackroom.domain.core.dates import add_days
from stackroom.domain.core.fields import Day, Days, Money
from stackroom.domain.core.filing import natural
from stackroom.domain.core.messages import given
from stackroom.domain.retention.records import RETENTION
from stackroom.projections.reports.declaration import Cut, Options, Report, Row


class RuleRow(Row):
    category: str | None
    loan_class: str | None
    days: int
    until_term_end: bool
    calendar: CalendarUse
    fine_per_day: Money
    grace_days: int
    max_fine: Money | None
    max_renewals: int | None
    recall_days: int
    pickup_days: int
    all_categories: bool
    cap_at_price: bool
    recall_fine_per_day: Money | None


def loan_rules(cut: Cut, options: Options) -> list[RuleRow]:
    """The loan rules in force. A blank category or loan class stands for any."""
    rules = {(None, None): DEFAULT_RULE} | dict(cut.state.scan(RULES))
    rows = (
        RuleRow(category=category, loan_class=loan_class, **given(rule, RuleRow))
        for (category, loan_class), rule in rules.items()
    )
    return sorted(
        rows, key=lambda row: (natural(row.category or ""), natural(row.loan_class or ""))
    )


class LimitsRow(Row):
    category: str | None
    max_loans: int | None
    max_owed: Money | None


def borrowing_limits(cut: Cut, options: Options) -> list[LimitsRow]:
    """The limits on loans and fines. A blank category stands for any other."""
    return [
        LimitsRow(category=category or None, max_loans=limits.max_loans, max_owed=limits.max_owed)
        for category, limits in sorted(cut.state.scan(LIMITS), key=lambda each: natural(each[0]))
    ]


class CalendarOptions(Options):
    days: Annotated[Days, Meta(description="How many days ahead to look.")] = 90


class CalendarRow(Row):
    date: Day
    weekday: str
    status: Literal["open", "closed"]
    term_ending: str | None


def calendar(cut: Cut, options: CalendarOptions) -> list[CalendarRow]:
    """The closed days and ends of term that lie ahead."""
    is_open, terms = calendar_in(cut.state).is_open, cut.state.scan(TERMS)
    rows = []
    for day in (add_days(cut.date, ahead) for ahead in range(options.days + 1)):
        ending = ", ".join(sorted(term for term, last in terms if last == day)) or None
        if ending or not is_open(day):
            status: Literal["open", "closed"] = "open" if is_open(day) else "closed"
            rows.append(
                CalendarRow(
                    date=day, weekday=WEEKDAYS[day.weekday()], status=status, term_ending=ending
                )
            )
    return rows


class CalendarEntryRow(Row):
    status: Literal["open", "closed", "term-end"]
    weekdays: tuple[str, ...] = ()
    first: Day | None = None
    last: Day | None = None
    yearly: bool = False
    term: str | None = None


def calendar_entries(cut: Cut, options: Options) -> Iterator[CalendarEntryRow]:
    """The closed weekdays in force, the days that were closed or opened, and the ends of term.

    Where two rows cover a day, the later one decides.
    """
    weeks = calendar_in(cut.state).weeks
    if weeks and weeks[-1].closed:
        yield CalendarEntryRow(status="closed", weekdays=weeks[-1].closed, first=weeks[-1].since)
    for _, entry in cut.state.scan(CALENDAR_ENTRIES):
        if period := entry.period:
            yield CalendarEntryRow(
                status="open" if period.open else "closed",
                first=period.first,
                last=period.last,
                yearly=period.yearly,
            )
    for last, term in sorted((last, term) for term, last in cut.state.scan(TERMS)):
        yield CalendarEntryRow(status="term-end", last=last, term=term)


class RetentionRow(Row):
    days: int | None
    year_begins: int | None


def retention(cut: Cut, options: Options) -> list[RetentionRow]:
    """The days for which a finished loan stays linked to its reader. Blank means for good."""
    if kept := cut.state.get(RETENTION, 0):
        return [RetentionRow(days=kept.days, year_begins=kept.year_begins)]
    return [RetentionRow(days=None, year_begins=None)]


REPORTS = [
    Report("retention", "Retention of loans", Options, RetentionRow, retention),
    Report("loan-rules", "Loan rules", Options, RuleRow, loan_rules),
    Report("borrowing-limits", "Borrowing limits", Options, LimitsRow, borrowing_limits),
    Report("calendar", "Closed days and ends of term", CalendarOptions, CalendarRow, calendar),
    Report(
        "calendar-entries", "Entries in the calendar", Options, CalendarEntryRow, calendar_entries
    ),
]
