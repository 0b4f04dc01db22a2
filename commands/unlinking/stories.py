"""Groups links into stories, each of which is unlinked as a whole or not at all.

A story is one loan, hold or interlibrary loan, from its first step to its last. A hold joins the
loan that filled it. The entries on an account, from one zero balance to the next, join each other
and the loans that were fined: a payment would otherwise point to the fine of the same amount.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from functools import cache
from typing import NamedTuple

from stackroom.domain.circulation.charging import BookCharged, GuestCharged
from stackroom.domain.circulation.fines import POSTINGS
from stackroom.domain.circulation.interlibrary_records import INTERLIBRARY_LOANS
from stackroom.domain.circulation.queues import HOLDS
from stackroom.domain.circulation.records import ASIDE, LOANS
from stackroom.domain.circulation.undoing import ChargeUndone
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Event
from stackroom.domain.core.state import State
from stackroom.domain.people.records import PEOPLE
from stackroom.domain.retention.links import Fields, ReaderLink, links_in

CHARGES = (BookCharged, GuestCharged)


class EventVersion(NamedTuple):
    """One version of an event. Those that were undone or corrected name readers too."""

    position: int
    place: int  # The position of its first version.
    counts: bool
    kind: type[Event]
    fields: Fields

    @property
    def day(self) -> Day:
        return Day.fromisoformat(self.fields["date"])

    @property
    def day_counted(self) -> Day:
        """A loan or a hold from an earlier system counts on the day that it began there."""
        began = self.fields.get("lent") or self.fields.get("placed")
        return Day.fromisoformat(began) if began else self.day


class Stories:
    """Call `add` for each version in the order of their places, then `close`, then `is_kept`."""

    def __init__(self, state: State, before: Day) -> None:
        self._state, self._before = state, before
        self.reader = cache(self._surviving)
        self._joined: dict[Hashable, Hashable] = {}  # A disjoint-set forest.
        self._needed: set[Hashable] = set()
        self._of_reader = defaultdict[int, set[Hashable]](set)
        # By reader and book: their loans of it that count, and their latest of any sort.
        self._loans = defaultdict[tuple[int, int], list[Hashable]](list)
        self._attempts: dict[tuple[int, int], Hashable] = {}
        # By place, reader and book, or 0 for none: the story that a posting there belongs to.
        self._postings: dict[tuple[int, int, int], Hashable] = {}

    def add(self, version: EventVersion) -> list[Hashable]:
        """Returns the story of each of its links."""
        links = links_in(version.kind, version.fields)
        stories = [self._story_of(version, link) for link in links]
        for link, story in zip(links, stories, strict=True):
            self._of_reader[link.reader(version.fields)].add(story)
        if version.day >= self._before:
            self._needed.update(stories)
        return stories

    def close(self) -> None:
        for book, loan in self._state.scan(LOANS):
            self._needed.update(self._loans[self.reader(loan.person), book][-1:])
        for reader in {reader for _, reader, _ in self._postings}:
            for stories, is_settled in self._stretches_of_account(reader):
                self._join(stories)
                if not is_settled:
                    self._needed.update(stories)
        self._needed = set(map(self._root, self._needed))

    def is_kept(self, story: Hashable) -> bool:
        return self._root(story) in self._needed

    def keeps_a_link_to(self, reader: int) -> bool:
        return any(map(self.is_kept, self._of_reader.get(reader, ())))

    def _story_of(self, version: EventVersion, link: ReaderLink) -> Hashable:
        reader, things = self.reader(link.reader(version.fields)), dict(link.things)
        book, stories = things.pop("book", 0), list[Hashable]()
        for kind, number in things.items():
            stories.append((kind, number))
            if self._is_open(kind, number):
                self._needed.add((kind, number))
        if book and (aside := self._state.get(ASIDE, book)) and aside.hold:
            is_held_for_them = aside.person and self.reader(aside.person) == reader
            if is_held_for_them and aside.since <= version.day and _is_about_hold_shelf(link):
                return "hold", aside.hold
        if book and link.part.get("kind") != "hold":
            stories.append(self._loan(version, reader, book))
        story = self._join(stories) if stories else (version.position, link.path)
        could_post = not book or any(map(link.part.get, ("fine", "replacement", "credit")))
        if version.counts and could_post and not things:
            self._postings[version.place, reader, book] = story
        return story

    def _loan(self, version: EventVersion, reader: int, book: int) -> Hashable:
        key, new = (reader, book), ("loan", version.place, reader, book)
        if issubclass(version.kind, CHARGES):
            self._attempts[key] = new
            if version.counts:
                self._loans[key].append(new)
        if not (version.counts and self._loans[key]):
            return self._attempts.get(key, new)
        # After an `UndoCharge`, an `UndoDischarge` can reopen the loan before it.
        return self._loans[key].pop() if version.kind is ChargeUndone else self._loans[key][-1]

    def _is_open(self, kind: str, number: int) -> bool:
        if kind == "hold":
            hold = self._state.get(HOLDS, number)
            return hold is not None and not hold.ended
        loan = self._state.get(INTERLIBRARY_LOANS.records, number)
        return loan is not None and loan.is_open

    def _stretches_of_account(self, reader: int) -> Iterator[tuple[list[Hashable], bool]]:
        """The stories between one zero balance and the next, and whether the next has come."""
        postings = sorted(self._state.scan(POSTINGS, reader), key=lambda x: (x[1].day, x[0][1]))
        stories, balance = list[Hashable](), 0
        for (_, place, book, _), posting in postings:
            stories.append(self._postings.get((place, reader, book), ("posting", place, reader)))
            balance += posting.amount
            if not balance:
                yield stories, True
                stories = []
        if stories:
            yield stories, False

    def _surviving(self, serial: int) -> int:
        """Adding a person may have been undone, with their loans."""
        is_there = self._state.get(PEOPLE.records, serial)
        return PEOPLE.surviving(self._state, serial).serial if is_there else serial

    def _join(self, stories: list[Hashable]) -> Hashable:
        first = self._root(stories[0])
        for story in stories[1:]:
            if (root := self._root(story)) != first:
                self._joined[root] = first
        return first

    def _root(self, story: Hashable) -> Hashable:
        while story in self._joined:
            parent = self._joined[story]
            self._joined[story] = self._joined.get(parent, parent)
            story = parent
        return story


def _is_about_hold_shelf(link: ReaderLink) -> bool:
    """A notice to collect a book, and a merge, name the copy and not the hold."""
    return link.part.get("kind") == "hold" or link.path == "set_aside"
