"""An issue, and its steps: check-ins, reminders, answers and so on.

Each step is a row of its own, so one that is entered late changes no other.
"""

from typing import Literal, TypeAlias, cast

from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import Table, Value
from stackroom.domain.journals.numbering import USUAL_CAPTIONS, Captions

Category = Literal[
    "regular", "special", "review", "bibliography", "index", "proceedings", "supplement"
]
Answer = Literal[
    "will-supply",
    "already-sent",
    "not-yet-published",
    "payment-queried",
    "unavailable",
    "out-of-print",
    "never-published",
]
FINAL_ANSWERS = ("unavailable", "out-of-print", "never-published")


class Issue(Value):
    volume: str  # Empty if the journal has no volumes.
    number: str  # If the journal has no numbers, its cover date. Empty for a whole volume.
    date: Day
    part: str = ""
    season: str | None = None
    cover_date: str | None = None  # As printed, if the pattern says how.
    captions: Captions = USUAL_CAPTIONS
    counted: tuple[int, int] | None = None  # Where a pattern's count of volumes and numbers stood.

    @property
    def key(self) -> tuple[str, str, str]:
        return self.volume, self.number, self.part

    @property
    def cited(self) -> str:
        numbers = self.captions.cite(self.volume, self.number, self.part)
        return f"{numbers}, {self.cover_date}" if self.cover_date else numbers

    @property
    def is_in_sequence(self) -> bool:
        """A numbered issue, not an index or a supplement."""
        is_numbered = self.counted is not None or any(map(str.isdigit, self.number[:4]))
        return is_numbered and not self.part


class Dated(Value, tag=True, array_like=True):
    date: Day
    part: str


class CheckIn(Dated):
    number: str  # As on the cover: a combined issue has this row under each of its numbers.
    issue_date: Day
    copies: tuple[int, ...]
    subscribed: int  # The copies taken at the time. Taking more later does not reopen the issue.
    position: int
    category: Category = "regular"
    description: str | None = None
    cover_date: Day | None = None  # If it is not the date that was predicted.
    is_replacement: bool = False

    @property
    def is_extra(self) -> bool:
        """A supplement, or an index to a number, does not stand for the number itself."""
        return self.category == "supplement" or (self.category == "index" and bool(self.part))


class Undone(Dated):
    copies: tuple[int, ...]


class Mark(Dated):
    """Marks an issue as missing. With no `issue_date`, it takes the mark off."""

    number: str
    issue_date: Day | None


class Reminder(Dated):
    reminder: int
    to: int | None
    letter: int | None


class Response(Dated):
    response: Answer
    promised: Day | None
    comment: str | None


class ReminderHold(Dated):
    until: Day | None  # None releases it.


class Redirect(Dated):
    to: int


Step: TypeAlias = CheckIn | Undone | Mark | Reminder | Response | ReminderHold | Redirect

# By journal, volume, number, position and part.
STEPS = Table("issue-step", tuple[int, str, str, int, str], cast("type[Step]", Step), story=3)
# The journal, volume and number of each check-in, by its date and position.
ARRIVALS = Table("arrival", tuple[Day, int], tuple[int, str, str])
# The volume and number of each check-in that is not a regular one, by journal and position.
SPECIALS = Table("special-issue", tuple[int, int], tuple[str, str])
# By journal, volume and number: the issues of which a numbered part came.
IN_PARTS = Table("issue-in-parts", tuple[int, str, str], bool)
# By journal and position: issues that no pattern predicted, and of which only some copies came.
SHORT_OF_COPIES = Table("short-issue", tuple[int, int], Issue)
