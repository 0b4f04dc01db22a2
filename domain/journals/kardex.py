"""A journal's check-in card: the issues that were predicted, and what happened to each.

`Kardex` works everything out from the journal's whole run, which is plain but slow. Rules and
reports get theirs from `kardex_of`, so that a faster subclass can take its place.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise, takewhile
from operator import attrgetter

from stackroom.domain.core.dates import add_days
from stackroom.domain.core.fields import Day
from stackroom.domain.core.filing import natural
from stackroom.domain.core.state import State
from stackroom.domain.journals.issues import SHORT_OF_COPIES, STEPS, Issue, Mark, Step
from stackroom.domain.journals.numbering import MOST_COMBINED, covered, whole
from stackroom.domain.journals.patterns import PATTERNS
from stackroom.domain.journals.prediction import predicted
from stackroom.domain.journals.records import Journal
from stackroom.domain.journals.standing import Standing, receipts_in, standing_of
from stackroom.domain.journals.waits import Waits, waits_for

# How long before its date an issue may come and still be recognised.
EARLY_DAYS = 400
_by_date = attrgetter("date")


class Kardex:
    def __init__(self, state: State, journal: Journal) -> None:
        self.state, self.journal = state, journal
        self.patterns = state.get(PATTERNS, journal.serial) or ()
        self._stories: dict[tuple[str, str], list[Step]] | None = None

    @property
    def is_predicted(self) -> bool:
        return bool(self.patterns) and self.patterns[-1].frequency != "irregular"

    def waits(self, day: Day) -> Waits:
        return waits_for(self.state, self.journal, self.patterns, day)

    def story(self, volume: str, number: str) -> list[Step]:
        """The steps of one number, in the order of their dates."""
        if self._stories is not None:
            return self._stories.get((volume, number), [])
        rows = self.state.scan(STEPS, self.journal.serial, volume, number)
        return sorted((step for _, step in rows), key=_by_date)

    def stories(self) -> dict[tuple[str, str], list[Step]]:
        """Every issue's steps, by volume and number. After this, `story` reads no more rows."""
        if self._stories is None:
            self._stories = {}
            for key, step in self.state.scan(STEPS, self.journal.serial):
                self._stories.setdefault(key[1:3], []).append(step)
            for steps in self._stories.values():
                steps.sort(key=_by_date)
        return self._stories

    def standing(self, issue: Issue) -> Standing:
        return standing_of(issue, [self.story(issue.volume, n) for n in covered(issue.number)])

    def predicted(self, until: Day = Day.max, resume: Issue | None = None) -> Iterator[Issue]:
        issues = predicted(self.journal, self.patterns, resume)
        return takewhile(lambda issue: issue.date <= until, issues)

    def find_predicted(self, volume: str, number: str, day: Day) -> Issue | None:
        """The predicted issue that has the first of these numbers.

        Failing that, it is one that was marked missing and is still being claimed.
        """
        first = covered(number)[0]
        if found := self.first_predicted(volume, first, add_days(day, EARLY_DAYS)):
            return found
        marked = first_bearing(_marked_in(volume, self.story(volume, first)), volume, first)
        if marked and self.is_predicted and not self.standing(marked).is_closed:
            return marked
        return None

    def issues(self, until: Day) -> list[Issue]:
        """Every issue dated up to a day: predicted, recorded, or implied by a later number."""
        recorded = [*self._marked(), *self._received()]
        foreseen = list(self.predicted(max([until, *(issue.date for issue in recorded)])))
        known = {(each.volume, n) for each in foreseen for n in covered(each.number)}
        if others := once_each(_unforeseen(recorded, known)):
            foreseen += _with_gaps(others, known)
            foreseen.sort(key=_in_order)
        return [issue for issue in foreseen if issue.date <= until]

    def _marked(self) -> Iterator[Issue]:
        for (volume, _), steps in self.stories().items():
            yield from _marked_in(volume, steps)

    def marked_missing(self) -> Iterator[Issue]:
        """Each issue that is marked missing. One that was predicted is given as predicted."""
        for issue in self._marked():
            first, until = covered(issue.number)[0], add_days(issue.date, EARLY_DAYS)
            yield (not issue.part and self.first_predicted(issue.volume, first, until)) or issue

    def _received(self) -> Iterator[Issue]:
        for (volume, _), steps in self.stories().items():
            for receipt in receipts_in(steps):
                part = receipt.part if receipt.is_extra else ""
                yield Issue(
                    volume=volume, number=receipt.number, date=receipt.issue_date, part=part
                )

    def recent(self, day: Day) -> list[Issue]:
        """The issues that may be claimed on a day, in order. Closed ones may be among them."""
        if not self.is_predicted:
            return self.issues(add_days(day, EARLY_DAYS))
        issues = once_each(chain(self.expected(day), self._short_of_copies(day)))
        is_sorted = all(one.date < other.date for one, other in pairwise(issues))
        return list(issues) if is_sorted else sorted(issues, key=_in_order)

    def _short_of_copies(self, day: Day) -> list[Issue]:
        """Issues outside the pattern, such as supplements, of which some copies are to come."""
        noted = (
            self.standing(issue)
            for _, issue in self.state.scan(SHORT_OF_COPIES, self.journal.serial)
        )
        wanted = {each.issue.key for each in noted if each.lacking and not each.is_closed}
        # A later pattern may have predicted one of them for a future date.
        listed = self.issues(add_days(day, EARLY_DAYS)) if wanted else []
        return [issue for issue in listed if issue.key in wanted]

    def outstanding(self, day: Day) -> list[Standing]:
        """The issues for which a reminder may be due, by date."""
        standings = map(self.standing, once_each(self.recent(day)))
        return [each for each in standings if not each.is_closed]

    # A faster subclass overrides only these three.

    def first_predicted(self, volume: str, number: str, until: Day) -> Issue | None:
        """The first issue predicted up to a day that has this number, alone or combined."""
        return first_bearing(self.predicted(until), volume, number)

    def expected(self, until: Day) -> Iterator[Issue]:
        """The issues marked missing, then those predicted. Old, closed ones may be left out."""
        return chain(self.marked_missing(), self.predicted(until))

    def upcoming(self, day: Day) -> Iterator[Issue]:
        """The predicted issues. They may start at any that is held and is dated by this day."""
        return self.predicted()


_implementation = Kardex


def use_kardex(implementation: type[Kardex]) -> None:
    """Have `kardex_of` return a subclass, which must give the same answers as `Kardex`."""
    global _implementation
    _implementation = implementation


def kardex_of(state: State, journal: Journal) -> Kardex:
    return _implementation(state, journal)


def first_bearing(issues: Iterable[Issue], volume: str, number: str) -> Issue | None:
    """The first of these issues that has this number, and is not a part or a supplement."""
    for issue in issues:
        if issue.volume == volume and not issue.part and number in covered(issue.number):
            return issue
    return None


def _marked_in(volume: str, steps: Iterable[Step]) -> Iterator[Issue]:
    latest = {step.part: step for step in steps if type(step) is Mark}
    for mark in latest.values():
        if mark.issue_date:
            yield Issue(volume=volume, number=mark.number, date=mark.issue_date, part=mark.part)


def once_each(issues: Iterable[Issue]) -> tuple[Issue, ...]:
    first: dict[tuple[str, str, str], Issue] = {}
    for issue in issues:
        first.setdefault(issue.key, issue)
    return tuple(first.values())


def _in_order(issue: Issue) -> tuple[Day, str, str, str]:
    return issue.date, natural(issue.volume), natural(issue.number), issue.part


def _unforeseen(recorded: list[Issue], known: set[tuple[str, str]]) -> Iterator[Issue]:
    """The recorded issues that were not predicted, without repeating a number already listed."""
    listed = set(known)
    for issue in recorded:
        if issue.part:
            yield issue
        elif new := [n for n in covered(issue.number) if (issue.volume, n) not in listed]:
            listed.update((issue.volume, number) for number in new)
            if len(new) == len(covered(issue.number)):
                yield issue
            else:
                yield from (
                    Issue(volume=issue.volume, number=number, date=issue.date) for number in new
                )


def _with_gaps(unforeseen: Iterable[Issue], known: set[tuple[str, str]]) -> Iterator[Issue]:
    """These issues and the numbers skipped between them. None is dated after a higher number."""
    numbered: defaultdict[str, list[tuple[int, Issue]]] = defaultdict(list)
    for issue in unforeseen:
        first = whole(covered(issue.number)[0])
        if issue.part or first is None:
            yield issue
        else:
            numbered[issue.volume].append((first, issue))
    for volume, issues in numbered.items():
        above, day = None, Day.max
        for first, issue in sorted(issues, key=lambda pair: -pair[0]):
            skipped = range(first + len(covered(issue.number)), above or 0)
            if skipped.stop - skipped.start < MOST_COMBINED:  # len() overflows on a barcode.
                yield from (
                    Issue(volume=volume, number=str(n), date=day)
                    for n in skipped
                    if (volume, str(n)) not in known
                )
            above, day = first, min(day, issue.date)
            yield Issue(volume=volume, number=issue.number, date=day)
