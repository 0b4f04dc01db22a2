"""A journal's check-in card: the issues that were predicted, and what happened to each.

`Kardex` works everything out from the journal's whole run, which is plain but slow. Rules and
reports get theirs from `kardex_of`, so that a faster subclass can take its place.
"""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from itertools import chain, pairwise, takewhile
from operator import attrgetter

from msgspec.structs import replace

from stackroom.domain.core.dates import add_days
from stackroom.domain.core.fields import Day
from stackroom.domain.core.filing import natural
from stackroom.domain.core.state import State
from stackroom.domain.journals.gaps import in_number_order, skipped_by_count, unforeseen
from stackroom.domain.journals.issues import IN_PARTS, SHORT_OF_COPIES, STEPS, Issue, Mark, Step
from stackroom.domain.journals.numbering import (
    MOST_COMBINED,
    USUAL_CAPTIONS,
    covered,
    spelled_like,
    whole,
)
from stackroom.domain.journals.patterns import PATTERNS, Pattern, in_force
from stackroom.domain.journals.prediction import predicted
from stackroom.domain.journals.records import Journal
from stackroom.domain.journals.shelf import Shelf
from stackroom.domain.journals.standing import Standing, apply_shelf, receipts_in, standing_of
from stackroom.domain.journals.waits import Waits, waits_for

# How long before its date an issue may come and still be recognised.
EARLY_DAYS = 400
_by_date = attrgetter("date")
Stories = dict[tuple[str, str], list[Step]]


class Kardex:
    def __init__(self, state: State, journal: Journal) -> None:
        self.state, self.journal = state, journal
        self.patterns = state.get(PATTERNS, journal.serial) or ()
        self.captions = self.patterns[-1].captions if self.patterns else USUAL_CAPTIONS
        self._stories: Stories | None = None

    @cached_property
    def shelf(self) -> Shelf:
        return Shelf(self.state, self.journal.serial)

    def spelled(self, volume: str, number: str) -> tuple[str, str]:
        """A volume and number as the pattern writes them: `12A` for `12a`."""
        for pattern in self.patterns[-1:]:
            return spelled_like(pattern.volume, volume), spelled_like(pattern.number, number)
        return volume, number

    @property
    def is_predicted(self) -> bool:
        return bool(self.patterns) and self.patterns[-1].frequency != "irregular"

    @property
    def may_differ_by_date(self) -> bool:
        """Whether two patterns may predict one number, which a back volume holds for one date."""
        return len(self.patterns) > 1 and bool(self.shelf)

    def waits(self, day: Day) -> Waits:
        return waits_for(self.state, self.journal, self.patterns, day)

    def story(self, volume: str, number: str) -> list[Step]:
        """The steps of one number, in the order of their dates."""
        if self._stories is not None:
            return self._stories.get((volume, number), [])
        rows = self.state.scan(STEPS, self.journal.serial, volume, number)
        return sorted((step for _, step in rows), key=_by_date)

    def stories(self) -> Stories:
        """Every issue's steps, by volume and number. After this, `story` reads no more rows."""
        if self._stories is None:
            self._stories = self._read_stories()
        return self._stories

    def _read_stories(self, *volume: str) -> Stories:
        stories: Stories = {}
        for key, step in self.state.scan(STEPS, self.journal.serial, *volume):
            stories.setdefault(key[1:3], []).append(step)
        for steps in stories.values():
            steps.sort(key=_by_date)
        return stories

    def captioned(self, issue: Issue) -> Issue:
        """The issue with the journal's own captions, which a predicted one has already."""
        if issue.counted or self.captions is USUAL_CAPTIONS:
            return issue
        return replace(issue, captions=self.captions)

    def standing(self, issue: Issue) -> Standing:
        stories = [self.story(issue.volume, number) for number in covered(issue.number)]
        standing = standing_of(self.captioned(issue), stories)
        if self.shelf:
            apply_shelf(standing, self.shelf)
        return standing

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

    def issues(self, until: Day, volumes: Collection[str] | None = None) -> list[Issue]:
        """Every issue dated up to a day: predicted, recorded, or implied by a later number."""
        if volumes is None:
            stories = self.stories()
        else:
            stories = {k: v for each in volumes for k, v in self._read_stories(each).items()}
        recorded = [*_marked(stories), *_received(stories)]
        foreseen = list(self.predicted(max([until, *(issue.date for issue in recorded)])))
        known = {(each.volume, n) for each in foreseen for n in covered(each.number)}
        others, skipped = in_number_order(once_each(unforeseen(recorded, known)))
        if others:
            known |= {(x.volume, n) for x in others if not x.part for n in covered(x.number)}
            for pattern in self.patterns:
                if pattern.frequency == "irregular":
                    its_own = self._under(pattern, others)
                    skipped += skipped_by_count(pattern, its_own, self.journal.pauses, stories)
            others += (
                each
                for each in skipped
                if each.key[:2] not in known and not self.shelf.accounts_for(*each.key[:2])
            )
        listed = [*foreseen, *once_each(others)]
        if parts := list(self._parts_wanted(listed)):
            keys = {issue.key for issue in listed}
            listed += (part for part in parts if part.key not in keys)
        if len(listed) > len(foreseen):
            listed.sort(key=_in_order)
        return [x for x in listed if x.date <= until and (volumes is None or x.volume in volumes)]

    def _under(self, pattern: Pattern, issues: list[Issue]) -> list[Issue]:
        """Those of these issues that are dated before the next pattern takes over."""
        later = (x.first_date for x in self.patterns if x.first_date > pattern.first_date)
        ends = min(later, default=Day.max)
        return [issue for issue in issues if issue.date < ends]

    @cached_property
    def _in_parts(self) -> set[tuple[str, str]]:
        return {key[1:] for key, _ in self.state.scan(IN_PARTS, self.journal.serial)}

    def _parts_wanted(self, issues: Iterable[Issue]) -> Iterator[Issue]:
        for issue in issues if self._in_parts else ():
            if not issue.part and (issue.volume, covered(issue.number)[0]) in self._in_parts:
                yield from self.parts_wanted(issue)

    def parts_wanted(self, issue: Issue) -> list[Issue]:
        """The parts that an issue lacks, once a numbered part of it has come."""
        standing, pattern = self.standing(issue), in_force(self.patterns, issue.date)
        came = [part for each in standing.receipts if (part := whole(each.part))]
        if not (came and standing.is_held) or max(came) > MOST_COMBINED:
            return []
        # The first part is often checked in before anyone knows that it is one.
        kept = {x.part or "1" for x in standing.receipts if self.shelf.has(issue.volume, x)}
        promised = pattern.parts if pattern else None
        parts = map(str, range(1, max(*came, promised or 0) + 1))
        return [replace(issue, part=part) for part in parts if part not in kept]

    def marked_missing(self) -> Iterator[Issue]:
        """Each issue that is marked missing. One that was predicted is given as predicted."""
        for issue in _marked(self.stories()):
            first, until = covered(issue.number)[0], add_days(issue.date, EARLY_DAYS)
            yield (not issue.part and self.first_predicted(issue.volume, first, until)) or issue

    def recent(self, day: Day) -> list[Issue]:
        """The issues that may be claimed on a day, in order. Closed ones may be among them."""
        if not self.is_predicted:
            return self.issues(add_days(day, EARLY_DAYS))
        expected = self.expected(day)
        if self.may_differ_by_date:
            expected = (issue for issue in expected if not self.standing(issue).is_closed)
        issues = once_each(chain(expected, self._short_of_copies(day), self._short_of_parts(day)))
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

    def _short_of_parts(self, day: Day) -> list[Issue]:
        if not self._in_parts:
            return []
        listed = self.issues(add_days(day, EARLY_DAYS), {volume for volume, _ in self._in_parts})
        wanted = {part.key for part in self._parts_wanted(listed)}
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


def _marked(stories: Stories) -> Iterator[Issue]:
    for (volume, _), steps in stories.items():
        yield from _marked_in(volume, steps)


def _received(stories: Stories) -> Iterator[Issue]:
    for (volume, _), steps in stories.items():
        for receipt in receipts_in(steps):
            part = receipt.part if receipt.is_extra else ""
            yield Issue(volume=volume, number=receipt.number, date=receipt.issue_date, part=part)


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
