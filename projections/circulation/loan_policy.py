"""The calendar, loan rules, terms and borrowing limits."""

from stackroom.domain.circulation.calendar import (
    ALWAYS_OPEN,
    CALENDAR,
    CALENDAR_ENTRIES,
    CalendarEntry,
    CalendarPeriod,
    ClosedWeekdaysSet,
    PeriodSet,
    Week,
)
from stackroom.domain.circulation.limits import LIMITS, BorrowingLimitsSet, Limits
from stackroom.domain.circulation.records import NUMBERS
from stackroom.domain.circulation.rules import (
    NUMBERED_RULES,
    RULES,
    TERMS,
    LoanRuleDeleted,
    LoanRuleSet,
)
from stackroom.domain.circulation.terms import TermSet
from stackroom.domain.core.state import Tables
from stackroom.projections.engine.projection import Projection

projection = Projection()


def _enter(entry: CalendarEntry, tables: Tables) -> None:
    tables.put(CALENDAR_ENTRIES, tables.position, entry)
    tables.put(CALENDAR, 0, (tables.get(CALENDAR, 0) or ALWAYS_OPEN).with_entry(entry))


@projection.on(ClosedWeekdaysSet)
def weekdays_set(event: ClosedWeekdaysSet, tables: Tables) -> None:
    _enter(
        CalendarEntry(date=event.date, week=Week(since=event.date, closed=event.weekdays)), tables
    )


@projection.on(PeriodSet)
def period_set(event: PeriodSet, tables: Tables) -> None:
    period = CalendarPeriod(
        first=event.first,
        last=event.last,
        yearly=event.yearly,
        open=event.opens,
        leap_day=event.leap_day,
    )
    _enter(CalendarEntry(date=event.date, period=period), tables)


@projection.on(LoanRuleSet)
def rule_set(event: LoanRuleSet, tables: Tables) -> None:
    tables.put(RULES, (event.category, event.loan_class), event.rule)
    tables.put(NUMBERED_RULES, event.rule.number, event.rule)
    tables.put(NUMBERS, "rule", event.rule.number)


@projection.on(LoanRuleDeleted)
def rule_deleted(event: LoanRuleDeleted, tables: Tables) -> None:
    tables.delete(RULES, (event.category, event.loan_class))


@projection.on(TermSet)
def term_set(event: TermSet, tables: Tables) -> None:
    tables.put(TERMS, event.term, event.last)


@projection.on(BorrowingLimitsSet)
def limits_set(event: BorrowingLimitsSet, tables: Tables) -> None:
    tables.put(
        LIMITS, event.category or "", Limits(max_loans=event.max_loans, max_owed=event.max_owed)
    )
