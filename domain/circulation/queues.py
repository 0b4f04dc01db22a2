"""The queue of holds on a title, and who is next in it."""

from collections.abc import Container

from stackroom.domain.books.finding import copies_of
from stackroom.domain.books.records import BOOKS, Book, Copy
from stackroom.domain.circulation.calendar import calendar_on
from stackroom.domain.circulation.records import whereabouts
from stackroom.domain.circulation.rules import rule_for
from stackroom.domain.core import wording
from stackroom.domain.core.fields import BookRef, Day, HolderRef
from stackroom.domain.core.messages import Names
from stackroom.domain.core.state import State, Table, Value
from stackroom.domain.people.records import PEOPLE


class Hold(Value):
    number: int
    person: int
    work: BookRef
    book: BookRef  # The copy that it was placed on. Any copy of that volume of the work fills it.
    placed: Day
    volume: str | None = None
    copy: BookRef | None = None  # The one on the hold shelf for it.
    ended: bool = False

    @property
    def turn(self) -> tuple[Day, int]:
        return self.placed, self.number

    @property
    def key(self) -> tuple[int, int, str | None]:
        return hold_key(self.person, self.work, self.volume)


def hold_key(person: int, work: int, volume: str | None) -> tuple[int, int, str | None]:
    """The volume is shortened, because it is free text and keys have a limited length."""
    return person, work, volume and volume[:100]


class Pickup(Value):
    """A copy goes to the hold shelf."""

    book: BookRef
    hold: int
    hold_for: HolderRef
    pickup_by: Day

    def instruction(self, names: Names) -> str:
        return f" Hold it for {names(self.hold_for)} until {self.pickup_by}."


# By number. An ended hold stays, because undoing the charge that ended it brings it back.
HOLDS = Table("hold", int, Hold, story=1)
# By work: the numbers of the holds that have not ended.
QUEUES = Table("hold.queue", int, tuple[int, ...], dated=False)
# By person, work and volume: the number of their latest hold on it.
LATEST_HOLDS = Table("hold.latest", tuple[int, int, str | None], int, dated=False)


def lendable(copy: Copy) -> bool:
    return copy.status == "library" and not copy.reference


def same_title(state: State, book: Book) -> list[Book]:
    """The copies of the same work and volume, any of which can fill a hold on this one."""
    return [each for each in copies_of(state, book.work) if each.copy.volume == book.copy.volume]


def queue(state: State, book: Book) -> list[Hold]:
    numbers = state.get(QUEUES, book.work)
    if not numbers:
        return []
    holds = (state.need(HOLDS, number) for number in numbers)
    return sorted((hold for hold in holds if hold.volume == book.copy.volume), key=lambda h: h.turn)


def waiting(state: State, book: Book) -> list[Hold]:
    """The holds that this copy could fill, in turn."""
    if not state.get(QUEUES, book.work) or not lendable(book.copy):
        return []
    return [hold for hold in queue(state, book) if not hold.copy]


def is_wanted(state: State, book: Book, others_waiting: int) -> bool:
    """Whether more people are waiting for a title than its other copies on the shelf can serve."""
    if not others_waiting or not lendable(book.copy):
        return False
    copies = {each.serial for each in same_title(state, book) if lendable(each.copy)} - {
        book.serial
    }
    return others_waiting > sum(whereabouts(state, each) == "on-shelf" for each in copies)


def holds_stranded(state: State, book: Book) -> str | None:
    """A warning for when a copy stops circulating, if no other can fill the holds that wait."""
    if not (holds := waiting(state, book)):
        return None
    others = (x for x in same_title(state, book) if x.serial != book.serial and lendable(x.copy))
    if any(whereabouts(state, x.serial) not in ("lost", "missing", "reserve") for x in others):
        return None
    count = "a hold is" if len(holds) == 1 else f"{len(holds)} holds are"
    return (
        f"{count} waiting for {BOOKS.describe(book)}, and no copy is left that circulates; "
        f"get another copy, or use {wording.command('CancelHold')}"
    )


def holds_stranded_by_change(state: State, book: Book, copy: Copy) -> str | None:
    still_fills = lendable(copy) and copy.volume == book.copy.volume
    return None if still_fills else holds_stranded(state, book)


def holds_of(state: State, person: int) -> list[Hold]:
    holds = (state.need(HOLDS, number) for _, number in state.scan(LATEST_HOLDS, person))
    return [hold for hold in holds if not hold.ended]


def unchanged_since(state: State, hold: Hold, day: Day) -> bool:
    """Whether a command of this date may take the hold's next step."""
    return (state.changed(HOLDS, hold.number) or day) <= day


def next_pickup(state: State, book: Book, day: Day, filled: Container[int] = ()) -> Pickup | None:
    """The hold that a copy fills on `day`. There is none if the next hold is dated later."""
    hold = next((hold for hold in waiting(state, book) if hold.number not in filled), None)
    if hold is None or not unchanged_since(state, hold, day):
        return None
    then = state.as_of(day)
    rule = rule_for(then, PEOPLE.get(then, hold.person).category, book.copy.loan_class)
    last_day = rule.after(day, rule.pickup_days, calendar_on(state, day))
    return Pickup(book=book.serial, hold=hold.number, hold_for=hold.person, pickup_by=last_day)
