"""What becomes of holds when two people, or two titles, are merged."""

from collections.abc import Callable, Iterable

from stackroom.domain.books.records import BOOKS
from stackroom.domain.circulation.queues import HOLDS, Hold
from stackroom.domain.circulation.records import BORROWED
from stackroom.domain.core import wording
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Refusal, not_before
from stackroom.domain.core.state import State, Value


class JoinedHolds(Value):
    """The numbers of the holds that move, and of those that end because they would be doubles."""

    moved: tuple[int, ...] = ()
    ended: tuple[int, ...] = ()

    @property
    def warning(self) -> str | None:
        if not self.ended:
            return None
        return "a reader would have been in one queue twice, so their later hold has been cancelled"


def join_holds(
    state: State,
    moving: list[Hold],
    staying: Iterable[Hold],
    moved: Callable[[Hold], Hold],
    day: Day,
) -> JoinedHolds:
    """Of two holds that become one, that on the hold shelf is kept, or else the earlier."""
    rivals, ended = {hold.key: hold for hold in staying}, []
    for hold in moving:
        rival = rivals.get(moved(hold).key)
        for each in filter(None, (hold, rival)):
            not_before(day, state.changed(HOLDS, each.number), "one of the holds last changed")
        if rival and hold.copy and rival.copy:
            raise Refusal(
                "on-hold",
                f"one reader would have two copies of {BOOKS.describe(BOOKS.get(state, hold.copy))}"
                " on the hold shelf; cancel one of the holds first",
            )
        if rival:
            ended.append(max(hold, rival, key=lambda each: (not each.copy, each.turn)).number)
    kept = sorted(hold.number for hold in moving if hold.number not in ended)
    return JoinedHolds(moved=tuple(kept), ended=tuple(sorted(ended)))


def waiting_for_own_loan(state: State, crossed: Iterable[Hold]) -> str | None:
    """A warning if a merge leaves a reader in the queue for a title that they have on loan.

    `crossed` are the holds of both records, each changed to name the other record.
    """
    for hold in crossed:
        for serial in state.get(BORROWED, hold.person) or ():
            book = BOOKS.get(state, serial)
            if (book.work, book.copy.volume) == (hold.work, hold.volume):
                return (
                    f"the reader who has {BOOKS.describe(book)} on loan now has a hold on its "
                    f"title too; if they need no other copy, use {wording.command('CancelHold')}"
                )
    return None
