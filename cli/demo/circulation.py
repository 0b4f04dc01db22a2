"""A year at the loan desk."""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial
from random import Random

from stackroom.cli.demo.story import LENDABLE, READERS, Card, card, opening_day

# Each of these books has one thing happen to it. The rest go out and come back all year.
*IN_DEMAND, HELD, WANTED, RECALLED, CLAIMED, LOST, BOUND, RESERVED, MISSING, GUESTS = LENDABLE
FACULTY, OTHERS = READERS[::4], [each for place, each in enumerate(READERS) if place % 4]
TERM_DAYS = 122


def story(today: date) -> Iterator[Card]:
    start = today - timedelta(365)
    yield from _policy(opening_day(today), start)
    for book in IN_DEMAND:
        yield from _loans_of(book, start, today)
    yield from _incidents(today)
    for weeks in range(52, 0, -1):
        yield card("SendNotices", today - timedelta(weeks=weeks), again_after=21)


def _policy(opened: date, start: date) -> Iterator[Card]:
    say = partial(card, "SetLoanRule", opened)
    fines = {"fine_per_day": "0.25", "grace_days": 2, "max_fine": "10.00"}
    yield say(days=28, max_renewals=3, **fines)
    yield say(category="student", days=21, max_renewals=2, **fines)
    yield say(category="faculty", days=28, until_term_end=True)
    yield say(category="guest", days=14, max_renewals=0, **fines)
    yield card("SetBorrowingLimits", opened, category="guest", max_loans=2, max_owed="5.00")
    yield card("SetClosedWeekdays", opened, weekdays=["sun"])
    first, last = date(opened.year, 12, 24), date(opened.year, 12, 26)
    yield card("CloseDays", opened, first=first, last=last, yearly=True)
    for term in range(1, 6):
        yield card(
            "SetTerm", opened, term=f"T{term}", last=start + timedelta(term * TERM_DAYS - 60)
        )


def _loans_of(book: str, start: date, today: date) -> Iterator[Card]:
    dice = Random(book)
    day = start + timedelta(dice.randrange(40))
    while day <= today:
        reader = dice.choice(READERS)
        yield card("ChargeBook", day, accession=book, person=reader)
        kept, luck = dice.randint(4, 21), dice.random()
        if reader in FACULTY:
            kept += dice.randint(10, 60)
        elif luck < 0.15:
            yield card("RenewLoan", day + timedelta(18), accession=book)
            kept += 18
        elif luck < 0.3:
            kept = dice.randint(42, 55)  # Late enough to owe 2.00 under any of the rules.
        day += timedelta(kept)
        yield card("DischargeBook", day, accession=book)
        if reader in OTHERS and 0.15 <= luck < 0.27:
            settle = dice.choice(["PayFine", "PayFine", "WaiveFine"])
            yield card(settle, day + timedelta(dice.randint(1, 9)), person=reader, amount="1.50")
        day += timedelta(dice.randint(1, 40))


def _incidents(today: date) -> Iterator[Card]:
    def ago(days: int, command: str, book: str, **fields: object) -> Card:
        return card(command, today - timedelta(days), accession=book, **fields)

    yield ago(20, "ChargeBook", HELD, person=OTHERS[0])
    yield ago(12, "PlaceHold", HELD, person=OTHERS[1])
    yield ago(9, "PlaceHold", HELD, person=OTHERS[2])
    yield ago(2, "DischargeBook", HELD)
    yield ago(1, "PlaceHold", WANTED, person=OTHERS[3])
    yield ago(25, "ChargeBook", RECALLED, person=FACULTY[1])
    yield ago(3, "PlaceHold", RECALLED, person=OTHERS[4])
    yield ago(3, "RecallBook", RECALLED)
    yield ago(50, "ChargeBook", CLAIMED, person=OTHERS[5])
    yield ago(10, "ClaimReturned", CLAIMED)
    yield ago(120, "ChargeBook", LOST, person=OTHERS[6])
    yield ago(60, "DeclareLost", LOST, replacement="42.00")
    yield ago(15, "ChargeToPlace", BOUND, place="bindery", due=today + timedelta(20))
    yield ago(45, "ChargeToPlace", RESERVED, place="reserve")
    yield ago(80, "ChargeToPlace", MISSING, place="missing")
    yield ago(19, "ChargeToGuest", GUESTS, name="Visitor, V", location="1 Sample Lane, Exampleton")
