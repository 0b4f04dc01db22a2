"""The journals: two years of check-in, with the usual mishaps."""

import random
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import takewhile

import msgspec

from stackroom.cli.demo import awkward_journals
from stackroom.cli.demo.story import READERS, Card, card, opening_day
from stackroom.domain.core.dates import add_months
from stackroom.domain.journals.patterns import Pattern
from stackroom.domain.journals.prediction import issues_of

GROUPS = {"10": "Physics", "22": "Earth sciences", "31": "Mathematics", "40": "General science"}
COUNTRIES = {"01": "Examplia", "02": "Upper Nowhere"}
# Every one is invented. A pattern's volume is the one that opens in the library's first year.
TITLES: dict[str, tuple[Card, Card]] = {
    "J1": (
        {"title": "Sample Letters", "frequency": "monthly", "subject": "10", "copies": 2}
        | {"vendor": "V1", "publisher": "P1", "delivery": "air-mail", "issn": "0000-0019"},
        {"volume": "12", "per_volume": 12},
    ),
    "J2": (
        {"title": "The Weekly Hypothesis", "frequency": "weekly", "subject": "40", "kept": False}
        | {"vendor": "V1", "publisher": "P2", "delivery": "post", "country": "02"},
        {"volume": "48", "volume_months": [1], "weekdays": ["thu"], "omit_dates": ["12-25"]},
    ),
    "J3": (
        {"title": "Annals of Imaginary Geology", "frequency": "quarterly", "subject": "22"}
        | {"publisher": "P2", "delivery": "sea-mail", "country": "02", "other_subjects": ["10"]},
        {"volume": "31", "per_volume": 4, "seasons": ["winter", "spring", "summer", "autumn"]},
    ),
    "J4": (
        {"title": "Bulletin of the Imaginary Physical Society", "frequency": "monthly"}
        | {"short_title": "Bull. Imag. Phys. Soc.", "publisher": "P1", "subject": "10"},
        {"volume": "7", "per_volume": 12, "combine_months": [[7, 8]], "combined_numbers": "each"},
    ),
    "J5": (
        {"title": "Fictional Mathematics Doklady", "frequency": "bimonthly", "subject": "31"}
        | {"translation_of": "Doklady Vymyshlennoi Matematiki", "vendor": "V1", "publisher": "P2"},
        {"volume": "20", "per_volume": 6},
    ),
    "J6": (
        {"title": "Make-Believe Abstracts", "frequency": "semimonthly", "subject": "40"}
        | {"reference_only": True, "vendor": "V1", "publisher": "P1", "delivery": "air-freight"},
        {"volume": "64", "per_volume": 24, "days_of_month": [1, 15]},
    ),
    "J7": (
        {"title": "Advances in Pretend Optics", "frequency": "annual", "subject": "10"}
        | {"form": "book", "class_number": "QC350 .A38", "publisher": "P2"},
        {"volume": "9", "per_volume": 1},
    ),
    "J8": (
        {"title": "Example Observatory Circular", "frequency": "quarterly", "subject": "22"}
        | {"acquired": "exchange", "institution": "Example Observatory", "publisher": "P2"},
        {"volume": "3", "per_volume": 4},
    ),
}
ROUTES = {("J1", 1): (0, 5), ("J1", 2): (5, 9), ("J2", 1): (6, 14), ("J3", 1): (14, 17)}
ROUTES |= {("J4", 1): (2, 6), ("J5", 1): (18, 22)}
# By journal and the issue's place in its run.
NEVER_CAME = {("J1", 4), ("J5", 6), ("J6", 17)}
SPECIAL = {
    ("J1", 8): ("proceedings", "Proceedings of the Third Symposium on Invented Plasmas"),
    ("J3", 2): ("special", "Volcanoes that never were"),
    ("J4", 12): ("review", "Ten years of thought experiments"),
    ("J6", 23): ("index", "Annual author and subject index"),
}
# Lately these have been slow, so that there is always something to claim.
HELD_UP_DAYS = {"J1": 110, "J4": 75, "J6": 60}


def story(today: date) -> Iterator[Card]:
    day = opening_day(today)
    for code, name in GROUPS.items():
        yield card("AddSubjectGroup", day, subject_group=code, name=name)
    for code, name in COUNTRIES.items():
        yield card("AddCountry", day, country=code, name=name)
    for place, (code, country) in enumerate((("V1", "01"), ("P1", "01"), ("P2", "02")), 1):
        numbers = {"file_number": f"PER-{place}", "subscription_numbers": [f"S-{place}0417"]}
        yield card("ChangeSupplier", day, supplier=code, country=country, **numbers)
    for place, code in enumerate(TITLES):
        yield from _journal(code, day, today)
        if "acquired" not in TITLES[code][0]:
            yield from _subscription(code, place, day)
    for (code, copy), (first, last) in ROUTES.items():
        yield card("AddDistribution", day, journal=code, copy=copy, people=READERS[first:last])
    yield from _agents_vouchers(day)
    yield from _incidents(day, today)
    yield from _online_journal(day)
    yield from _binding(day, today)
    yield from awkward_journals.story(day, today)


def _journal(code: str, day: date, today: date) -> Iterator[Card]:
    details, shape = TITLES[code]
    yield card("AddJournal", day, journal=code, **({"country": "01"} | details))
    # Prediction begins with the year, and what came before the opening day is entered on it.
    fields: Card = {"first_date": date(day.year, 1, 1), "number": "1"} | shape
    yield card("SetPattern", day, journal=code, **fields)
    last = int(shape["volume"]) - 1
    gaps = {"missing_volumes": "4", "missing_issues": "7:2"} if code in ("J1", "J3") else {}
    if details.get("kept", True):
        years = {"first_year": day.year - last, "last_year": day.year - 1}
        yield card(
            "AddBackVolumes", day, journal=code, first_volume=1, last_volume=last, **years, **gaps
        )
    pattern = msgspec.convert(fields | {"frequency": details["frequency"]}, Pattern)
    yield from _check_ins(code, pattern, day, today)


def _check_ins(code: str, pattern: Pattern, opened: date, today: date) -> Iterator[Card]:
    dice = random.Random(code)
    until = today - timedelta(HELD_UP_DAYS.get(code, 0))
    in_the_post = 60 if TITLES[code][0].get("delivery") == "sea-mail" else 2
    for place, issue in enumerate(takewhile(lambda each: each.date <= until, issues_of(pattern))):
        came = max(opened, issue.date + timedelta(in_the_post + dice.randint(0, 8)))
        category, description = SPECIAL.get((code, place), (None, None))
        if (code, place) not in NEVER_CAME:
            named = {"journal": code, "volume": issue.volume, "number": issue.number}
            yield card("ReceiveIssue", came, **named, category=category, description=description)


def _subscription(code: str, place: int, opened: date) -> Iterator[Card]:
    """Each runs a year, and ends in a different month. The last renewal is still to be made."""
    for year in range(2):
        starts = add_months(opened, 12 * year + place % 4)
        day = max(opened + timedelta(1), add_months(starts, -1))  # The fund is there by then.
        expires = add_months(starts, 12) - timedelta(1)
        yield card("RenewSubscription", day, journal=code, starts=starts, expires=expires)
        yield card(
            "AddJournalPayment",
            day,
            journal=code,
            amount=180 + 45 * place + 12 * year,
            mode="cheque",
            number=40100 + 50 * year + place,
            fund="SERIALS",
            despatched=day,
        )


def _agents_vouchers(opened: date) -> Iterator[Card]:
    """Once each year's renewals are in. The publishers are paid along with their books."""
    for year in range(2):
        day, voucher = add_months(opened, 12 * year + 1) + timedelta(5), f"S{year + 1}"
        yield card("PrepareVoucher", day, vendor="V1", voucher=voucher)
        yield card("ApproveVoucher", day, voucher=voucher)
        yield card("PayVoucher", day + timedelta(2), voucher=voucher)


def _incidents(opened: date, today: date) -> Iterator[Card]:
    for month in range(1, 24):
        day = add_months(opened, month) + timedelta(9)
        if day < today - timedelta(31):
            yield card("SendReminders", day)
    answer = {"response": "out-of-print", "comment": "Stock lost in a flood"}
    year_on = add_months(opened, 12)
    yield card("RecordReminderResponse", year_on, journal="J5", volume=21, number=1, **answer)
    yield card("RetitleJournal", year_on, journal="J8", title="Example Observatory Reports")
    yield card("ExtendSubscription", add_months(opened, 18), journal="J5", issues=1)
    old = {"title": "Sample Notes", "frequency": "monthly", "subject": "10", "publisher": "P1"}
    yield card("AddJournal", opened, journal="J9", status="merged", merged_into="J1", **old)
    years = {"first_year": opened.year - 20, "last_year": opened.year - 13}
    yield card("AddBackVolumes", opened, journal="J9", first_volume=1, last_volume=8, **years)


def _online_journal(opened: date) -> Iterator[Card]:
    yield card(
        "AddJournal",
        opened,
        journal="J14",
        title="Virtual Letters in Conjectural Physics",
        frequency="monthly",
        subject="10",
        publisher="P1",
        delivery="online",
        url="https://journals.example.org/virtual-letters",
        platform="Example Host",
        coverage="v.1 (2010)-",
        embargo="6 months",
        licence="Five readers at a time",
        licence_starts=opened,
        licence_ends=add_months(opened, 27) - timedelta(1),
        staff_notes="Ask for a trial of the archive at renewal",
    )


def _binding(opened: date, today: date) -> Iterator[Card]:
    """One volume is away at the bindery."""
    bindery = {"name": "Example Bindery", "kind": "vendor", "address": "9 Sample Lane"}
    yield card("AddSupplier", opened, supplier="B1", **bindery)
    yield card("GatherIssues", today - timedelta(14), journal="J1", volume="11", colour="dark blue")
    yield card("SendToBindery", today - timedelta(10), binder="B1", due=today + timedelta(20))
