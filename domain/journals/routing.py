"""Distribution lists: who sees each copy, and in what order."""

from collections import Counter
from typing import Annotated

from msgspec import UNSET, Meta, UnsetType

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Count, JournalRef, PersonCode, PersonRef
from stackroom.domain.core.messages import Command, Event, Names, Refusal, not_before
from stackroom.domain.core.state import State
from stackroom.domain.journals.fields import Departmental, JournalCode
from stackroom.domain.journals.records import DISTRIBUTIONS, JOURNALS, Distribution, Journal
from stackroom.domain.people.records import PEOPLE

People = Annotated[
    tuple[PersonCode, ...], Meta(description="The readers' numbers, in routing order.")
]


class Routed(Event):
    journal: JournalRef
    copy: int
    people: tuple[PersonRef, ...]
    departmental: bool = False

    def sentence(self, names: Names) -> str:
        people = ", then ".join(map(names, self.people)) or "its department"
        return f"Routed copy {self.copy} of {names(self.journal)} to {people}."


class DistributionCommand(Command):
    journal: JournalCode
    copy: Annotated[Count, Meta(description="The number of the copy, counting from 1.")]

    def _which(self, journal: Journal) -> str:
        return f"copy {self.copy} of {JOURNALS.describe(journal)}"

    def _list(self, state: State, journal: Journal) -> Distribution:
        distribution = state.get(DISTRIBUTIONS, (journal.serial, self.copy))
        if distribution is None:
            raise Refusal(
                "unknown-record",
                f"{self._which(journal)} has no distribution list; "
                f"add one with {wording.command('AddDistribution')}",
                "copy",
            )
        self._not_before_last_change(state, journal)
        return distribution

    def _not_before_last_change(self, state: State, journal: Journal) -> None:
        last = state.changed(DISTRIBUTIONS, (journal.serial, self.copy))
        not_before(self.date, last, f"the list for {self._which(journal)} was last changed")

    def _people(self, state: State, codes: tuple[str, ...], departmental: bool) -> tuple[int, ...]:
        if not codes and not departmental:
            raise Refusal(
                "invalid",
                f"{wording.field('people')} is empty; "
                f"to stop routing, use {wording.command('DeleteDistribution')}",
                "people",
            )
        if twice := [code for code, count in Counter(codes).items() if count > 1]:
            raise Refusal("invalid", f"person {twice[0]} is on the list twice", "people")
        return tuple(PEOPLE.find(state, code, self.date, "people").serial for code in codes)


class DistributionAdded(Routed):
    name = "AddDistribution"


class AddDistribution(DistributionCommand):
    """Route a copy of a journal to people, in order."""

    example = "--journal J1 --copy 1 --people 12,7"
    people: People
    departmental: Departmental = False

    def decide(self, state: State) -> DistributionAdded:
        journal = JOURNALS.find(state, self.journal, self.date)
        self._check_routable(journal)
        if state.get(DISTRIBUTIONS, (journal.serial, self.copy)):
            raise Refusal(
                "duplicate",
                f"{self._which(journal)} has a list; "
                f"change it with {wording.command('ChangeDistribution')}",
                "copy",
            )
        self._not_before_last_change(state, journal)
        people = self._people(state, self.people, self.departmental)
        return DistributionAdded(
            journal=journal.serial,
            copy=self.copy,
            people=people,
            departmental=self.departmental,
            date=self.date,
        )

    def _check_routable(self, journal: Journal) -> None:
        details, described = journal.details, JOURNALS.describe(journal)
        if self.copy > details.routable_copies:
            why = "is for reference only" if details.reference_only else f"has no copy {self.copy}"
            raise Refusal(
                "invalid",
                f"{described} {why}; change that with {wording.command('ChangeJournal')}",
                "copy",
            )
        for former in reversed(journal.former_copies):
            if self.copy > former.routable:
                not_before(self.date, former.until, f"{self._which(journal)} became free to route")


class DistributionChanged(Routed):
    name = "ChangeDistribution"
    removed: tuple[PersonRef, ...] = ()


class ChangeDistribution(DistributionCommand):
    """Give a copy a new list of people."""

    example = "--journal J1 --copy 1 --people 7,12,30"
    people: People | UnsetType = UNSET
    departmental: Departmental | UnsetType = UNSET

    def decide(self, state: State) -> DistributionChanged:
        journal = JOURNALS.find(state, self.journal, self.date)
        old = self._list(state, journal)
        departmental = old.departmental if self.departmental is UNSET else self.departmental
        readers = [person.serial for person in old.readers(state.as_of(self.date))]
        if self.people is UNSET:
            people = tuple(readers)
        else:
            people = self._people(state, self.people, departmental)
        removed = tuple(serial for serial in readers if serial not in people)
        return DistributionChanged(
            journal=journal.serial,
            copy=self.copy,
            people=people,
            departmental=departmental,
            removed=removed,
            date=self.date,
        )


class DistributionDeleted(Event):
    name = "DeleteDistribution"
    journal: JournalRef
    copy: int
    removed: tuple[PersonRef, ...] = ()

    def sentence(self, names: Names) -> str:
        return f"Stopped routing copy {self.copy} of {names(self.journal)}."


class DeleteDistribution(DistributionCommand):
    """Stop routing a copy."""

    example = "--journal J1 --copy 1"

    def decide(self, state: State) -> DistributionDeleted:
        journal = JOURNALS.find(state, self.journal, self.date)
        readers = self._list(state, journal).readers(state.as_of(self.date))
        removed = tuple(person.serial for person in readers)
        return DistributionDeleted(
            journal=journal.serial, copy=self.copy, removed=removed, date=self.date
        )
