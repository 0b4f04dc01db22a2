"""Loan rules and the calendar, and the due dates and fines that follow from them."""

from decimal import Decimal

from simulation.model.core import DAY, on_trust, rule

WEEK = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
STANDARD = {
    "days": 28,
    "fine_per_day": 0,
    "grace_days": 0,
    "max_fine": None,
    "max_renewals": None,
    "calendar": "next-open",
    "until_term_end": False,
}


@rule
def set_loan_rule(m, category=None, loan_class=None, **terms):
    m.set("rule", (category, loan_class), terms=STANDARD | terms)


@rule
def delete_loan_rule(m, category=None, loan_class=None):
    m.refuse(not m.now.get("rule", (category, loan_class), "terms"), "unknown-record")
    m.set("rule", (category, loan_class), terms=None)


@on_trust
def set_borrowing_limits(m, category, **limits):
    """The model knows only that this category has limits, and may be refused for them."""
    m.set("limits", category)


@on_trust
def set_term(m, term, last):
    m.set("term", term, last=last)


@rule
def set_closed_weekdays(m, weekdays):
    m.refuse(len(set(weekdays)) == 7, "invalid")
    m.not_before(*(each["since"] for each in m.now.all("week")))
    m.decide()
    m.write("week", since=m.day, closed=weekdays)


def spell(m, first, last, closed):
    m.refuse(last and last < first, "invalid")
    m.decide()
    m.write("spell", first=first, last=last or first, closed=closed)


@rule
def close_days(m, first, last=None):
    spell(m, first, last, closed=True)


@rule
def open_days(m, first, last=None):
    spell(m, first, last, closed=False)


def is_closed(cut, day):
    for each in reversed(cut["spell"].values()):
        if each["first"] <= day <= each["last"]:
            return each["closed"]
    weeks = [each["closed"] for each in cut["week"].values() if each["since"] <= day]
    return bool(weeks) and WEEK[day.weekday()] in weeks[-1]


def next_open(cut, day):
    while is_closed(cut, day):
        day += DAY
    return day


def terms_for(cut, category, loan_class):
    keys = (category, loan_class), (category, None), (None, loan_class), (None, None)
    return next(filter(None, (cut.get("rule", key, "terms") for key in keys)), STANDARD)


def due_date(cut, terms):
    due = cut.day
    for _ in range(terms["days"]):
        due = next_open(cut, due + DAY) if terms["calendar"] == "open-days" else due + DAY
    if terms["until_term_end"]:
        soonest = cut.day + DAY * terms["days"]  # Closed days count towards this.
        due = min((x["last"] for x in cut.all("term") if x["last"] >= soonest), default=due)
    return due if terms["calendar"] == "ignore" else next_open(cut, due)


def fine(cut, loan):
    terms, until = loan["terms"], min(cut.day, loan["claimed"] or cut.day)
    days = [loan["due"] + DAY * n for n in range(1, (until - loan["due"]).days + 1)]
    late = sum(terms["calendar"] == "ignore" or not is_closed(cut, day) for day in days)
    amount = Decimal(terms["fine_per_day"]) * late if late > terms["grace_days"] else Decimal(0)
    return amount if terms["max_fine"] is None else min(amount, Decimal(terms["max_fine"]))
