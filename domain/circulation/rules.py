"""Loan rules and terms: how long a book is lent for, and what lateness costs."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated, Literal, TypeAlias

from msgspec import Meta
from msgspec.structs import replace

from stackroom.domain.circulation.calendar import Calendar
from stackroom.domain.circulation.records import Loan, next_number
from stackroom.domain.core import wording
from stackroom.domain.core.dates import add_days
from stackroom.domain.core.fields import Amount, Code, Day, Days, Money
from stackroom.domain.core.messages import (
    Command,
    Decision,
    Event,
    Names,
    Refusal,
    given,
    not_before,
    warned,
)
from stackroom.domain.core.state import State, Table, Value
from stackroom.domain.library import currency

CalendarUse: TypeAlias = Literal["next-open", "open-days", "ignore"]
Limit = Annotated[int, Meta(ge=0, le=100_000)]

# A misplaced decimal point gives ten times an amount that may itself be a little below the usual.
UNUSUAL_FACTOR = 8
HIGH_DAILY_FINE = 1000  # In minor units, such as cents.
RESERVE = "reserve"  # The loan class whose rule applies to every book that is on reserve.


class LoanRule(Value):
    number: int
    days: int
    fine_per_day: Money = 0
    grace_days: int = 0
    max_fine: Money | None = None
    max_renewals: int | None = None
    calendar: CalendarUse = "next-open"
    until_term_end: bool = False
    recall_days: int = 7
    pickup_days: int = 7
    all_categories: bool = False
    cap_at_price: bool = False
    recall_fine_per_day: Money | None = None

    def overnight(self) -> "LoanRule":
        """The same fines and limits, for a loan of a day at most."""
        return replace(self, days=min(self.days, 1), until_term_end=False)

    def after(self, day: Day, days: int, calendar: Calendar) -> Day:
        """The end of a period that starts on `day`."""
        if self.calendar == "open-days":
            return calendar.after_open_days(day, days)
        return self.on_open_day(add_days(day, days), calendar)

    def on_open_day(self, due: Day, calendar: Calendar) -> Day:
        """A due date, moved off a closed day."""
        return due if self.calendar == "ignore" else calendar.next_open(due)


DEFAULT_RULE = LoanRule(0, days=28)

# In force, by category and loan class; None stands for any.
RULES = Table("loan-rule", tuple[str | None, str | None], LoanRule)
# Every rule there has been, by number, because a loan keeps the one it was charged under.
NUMBERED_RULES = Table("loan-rule.number", int, LoanRule, role="lasting")
# The last day of each term.
TERMS = Table("term", str, Day)


def rule_for(state: State, category: str | None, loan_class: str | None) -> LoanRule:
    """The most specific rule that applies."""
    of_class = state.get(RULES, (None, loan_class)) if loan_class else None
    return (
        (category and loan_class and state.get(RULES, (category, loan_class)))
        or (of_class if of_class and of_class.all_categories else None)
        or (category and state.get(RULES, (category, None)))
        or of_class
        or state.get(RULES, (None, None))
        or DEFAULT_RULE
    )


def reserve_rule(state: State, category: str | None) -> LoanRule | None:
    return state.get(RULES, (category, RESERVE)) or state.get(RULES, (None, RESERVE))


def rule_of(state: State, loan: Loan) -> LoanRule:
    rule = state.need(NUMBERED_RULES, loan.rule) if loan.rule else DEFAULT_RULE
    return rule.overnight() if loan.overnight else rule


def due_date(state: State, rule: LoanRule, day: Day, calendar: Calendar) -> tuple[Day, list[str]]:
    """When a loan made or renewed on `day` is due, and any warning about that."""
    due = rule.after(day, rule.days, calendar)
    if not rule.until_term_end:
        return due, []
    soonest = add_days(day, rule.days)
    if ends := [last for _, last in state.as_of(day).scan(TERMS) if last >= soonest]:
        return rule.on_open_day(min(ends), calendar), []
    return due, [
        f"no term ends on or after {soonest}, so this is due {due}; "
        f"add one with {wording.command('SetTerm')}"
    ]


def money_given(state: State, amount: Decimal, field: str) -> int:
    if amount < 0:
        raise Refusal("invalid", f"{wording.field(field)} cannot be negative", field)
    return currency(state).minor(amount, field)


def scope(category: str | None, loan_class: str | None) -> str:
    parts = (category and f"category {category}", loan_class and f"loan class {loan_class}")
    return " and ".join(filter(None, parts)) or "all loans"


class LoanRuleSet(Event):
    name = "SetLoanRule"
    category: str | None
    loan_class: str | None
    rule: LoanRule

    def sentence(self, names: Names) -> str:
        rule = self.rule
        period = f"{rule.days} {'open ' if rule.calendar == 'open-days' else ''}days"
        if rule.until_term_end:
            period = f"until the end of term and at least {rule.days} days"
        fine = f"{names.money(rule.fine_per_day)} a day late" if rule.fine_per_day else "no fines"
        which = scope(self.category, self.loan_class)
        if rule.all_categories:
            which += ", in all categories"
        return f"Set the loan rule for {which}: {period}, {fine}."


class RuleCommand(Command, kw_only=True):
    category: (
        Annotated[
            Code, Meta(description="The category of borrower. Leave it out for any category.")
        ]
        | None
    ) = None
    loan_class: (
        Annotated[Code, Meta(description="The loan class of book. Leave it out for any class.")]
        | None
    ) = None

    def check_order(self, state: State) -> None:
        if last := state.changed(RULES, (self.category, self.loan_class)):
            which = scope(self.category, self.loan_class)
            not_before(self.date, last, f"the rule for {which} was last changed")


class SetLoanRule(RuleCommand):
    """Set the whole rule for a category of borrower, a loan class, both or neither.

    The most specific rule applies. Loans already made keep the rule they were charged under.
    """

    example = "--category student --days 14 --fine-per-day 0.25 --max-fine 10 --max-renewals 2"
    days: Annotated[Days, Meta(description="The length of a loan, in days.")]
    fine_per_day: Annotated[
        Amount, Meta(description="The fine for each day that a book is late.")
    ] = Decimal(0)
    grace_days: Annotated[
        Days, Meta(description="There is no fine for a book that is at most this many days late.")
    ] = 0
    max_fine: Annotated[Amount, Meta(description="The highest fine for one late book.")] | None = (
        None
    )
    max_renewals: (
        Annotated[
            Limit, Meta(description="How many times a loan may be renewed. By default, any number.")
        ]
        | None
    ) = None
    calendar: Annotated[
        CalendarUse,
        Meta(
            description="How closed days count: next-open moves a due date to the next open day, "
            "open-days counts only open days, and ignore treats every day as open."
        ),
    ] = "next-open"
    until_term_end: Annotated[
        bool, Meta(description="Lend until the first end of term that is at least `days` away.")
    ] = False
    recall_days: Annotated[
        Days, Meta(description="How many days a borrower has to return a recalled book.")
    ] = 7
    pickup_days: Annotated[
        Days, Meta(description="How many days a book waits on the hold shelf to be collected.")
    ] = 7
    all_categories: Annotated[
        bool,
        Meta(description="Make a loan class's rule apply even to categories that have their own."),
    ] = False
    cap_at_price: Annotated[
        bool, Meta(description="Never fine more for a late book than its price, if it has one.")
    ] = False
    recall_fine_per_day: (
        Annotated[
            Amount,
            Meta(description="The fine for each day late after a recall, in place of the usual."),
        ]
        | None
    ) = None

    def decide(self, state: State) -> Decision:
        self.check_order(state)
        if self.all_categories and (self.category or not self.loan_class):
            raise Refusal(
                "invalid",
                f"{wording.field('all_categories')} is for a rule with a "
                f"{wording.field('loan_class')} and no {wording.field('category')}",
                "all_categories",
            )
        recall_rate = None
        if self.recall_fine_per_day is not None:
            recall_rate = money_given(state, self.recall_fine_per_day, "recall_fine_per_day")
        cap = None if self.max_fine is None else money_given(state, self.max_fine, "max_fine")
        rate = money_given(state, self.fine_per_day, "fine_per_day")
        number = next_number(state, "rule")
        rule = LoanRule(
            **given(
                self,
                LoanRule,
                number=number,
                fine_per_day=rate,
                max_fine=cap,
                recall_fine_per_day=recall_rate,
            )
        )
        event = LoanRuleSet(
            category=self.category, loan_class=self.loan_class, rule=rule, date=self.date
        )
        return warned(
            event,
            self._unusual_fine(state, rate),
            self._dropped(state, rule),
            *self._hidden_rules(state, rule),
        )

    def _dropped(self, state: State, new: LoanRule) -> str | None:
        """A rule is set whole, which surprises someone who meant to change only its days."""
        old, money = state.get(RULES, (self.category, self.loan_class)), currency(state).text
        dropped = []
        if old and old.fine_per_day and not new.fine_per_day:
            dropped.append(f"a fine of {money(old.fine_per_day)} a day")
        if old and old.max_fine is not None and new.max_fine is None and new.fine_per_day:
            dropped.append(f"a highest fine of {money(old.max_fine)}")
        if old and old.max_renewals is not None and new.max_renewals is None:
            dropped.append(f"a limit of {old.max_renewals} on renewals")
        if not dropped:
            return None
        return f"the rule that this replaces had {' and '.join(dropped)}, which this one has not"

    def _hidden_rules(self, state: State, new: LoanRule) -> Iterator[str]:
        """Warn where this rule hides a loan class's rule, or is one that a category's hides."""
        rules = dict(state.scan(RULES)) | {(self.category, self.loan_class): new}
        categories = sorted(category for category, of in rules if category and not of)
        for loan_class in sorted(of for category, of in rules if of and not category):
            if rules[None, loan_class].all_categories or loan_class == RESERVE:
                continue
            hiding = [
                category
                for category in categories
                if (category, loan_class) not in rules
                and (self.category, self.loan_class) in ((category, None), (None, loan_class))
            ]
            if hiding:
                yield (
                    f"the rule for loan class {loan_class} will not apply to category "
                    f"{' or '.join(hiding)}, whose own rule comes first; to make it bind everyone, "
                    f"set the rule for {loan_class} again with {wording.field('all_categories')}"
                )

    def _unusual_fine(self, state: State, rate: int) -> str | None:
        money, old = currency(state).text, state.get(RULES, (self.category, self.loan_class))
        highest = max((rule.fine_per_day for _, rule in state.scan(RULES)), default=0)
        if old and old.fine_per_day and rate >= UNUSUAL_FACTOR * old.fine_per_day:
            comparison = f"far above the {money(old.fine_per_day)} that it replaces"
        elif rate >= max(HIGH_DAILY_FINE, UNUSUAL_FACTOR * highest):
            comparison = "unusually high"
        else:
            return None
        return f"a fine of {money(rate)} a day is {comparison}; check the decimal point"


class LoanRuleDeleted(Event):
    name = "DeleteLoanRule"
    category: str | None
    loan_class: str | None

    def sentence(self, names: Names) -> str:
        return f"Deleted the loan rule for {scope(self.category, self.loan_class)}."


class DeleteLoanRule(RuleCommand):
    """Delete a loan rule, so that the next most specific one applies to new loans."""

    example = "--category student"

    def decide(self, state: State) -> LoanRuleDeleted:
        if not state.get(RULES, (self.category, self.loan_class)):
            raise Refusal(
                "unknown-record",
                f"there is no rule for {scope(self.category, self.loan_class)}; "
                f"{wording.report('loan-rules')} lists them",
            )
        self.check_order(state)
        return LoanRuleDeleted(category=self.category, loan_class=self.loan_class, date=self.date)
