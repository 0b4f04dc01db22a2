"""Forgetting everyone whose card expired long ago."""

from collections.abc import Collection, Iterator
from itertools import count

import msgspec

from stackroom.commands.lines import Line
from stackroom.commands.processor import Batch, process_plan
from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.fields import Day
from stackroom.domain.core.filing import natural
from stackroom.domain.core.registers import MERGED_INTO
from stackroom.domain.core.state import State
from stackroom.domain.deletion import why_needed
from stackroom.domain.people.records import PEOPLE, Person
from stackroom.domain.people.registration import ForgetPerson
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.workspace import Workspace
from stackroom.store.log import clock

SOURCE = "expired cards"


class ExpiredCard(msgspec.Struct, frozen=True):
    person: str
    name: str
    expired: Day
    kept_because: str | None  # None for someone who is forgotten, or in a preview would be.


class ExpiredCards(msgspec.Struct, frozen=True):
    cards: list[ExpiredCard]
    generation: int | None  # None if nobody was forgotten.


def forget_expired(
    workspace: Workspace,
    days: int,
    *,
    only: Collection[str] | None,
    dry_run: bool,
    operator: str | None,
) -> ExpiredCards:
    if type(days) is not int or days < 0:
        raise UsageError(f"{wording.option('days')} must be a whole number, 0 or more")
    cards: list[ExpiredCard] = []

    def plan(snapshot: Snapshot) -> Iterator[Line]:
        state = snapshot.tables
        cards.clear()
        for person in _long_expired(state, clock.today(), days):
            if only is None or person.code in only:
                assert person.expires
                reason = None if person.deleted else why_needed(state, person)
                cards.append(ExpiredCard(person.code, person.name, person.expires, reason))
                if reason is None:
                    yield Line(SOURCE, len(cards), _forgetting(state, person))

    batch = Batch((), SOURCE, operator, dry_run=dry_run, keep_going=True, listing=0)
    outcome = process_plan(workspace, batch, plan, lambda _, label, __: label)
    for refused in outcome.refused:
        place = refused.line - 1
        cards[place] = msgspec.structs.replace(cards[place], kept_because=refused.message)
    return ExpiredCards(cards, outcome.generation)


def _long_expired(state: State, today: Day, days: int) -> list[Person]:
    """Deleted people are among them. A merged record goes with the one that it was merged into."""
    found = (
        person
        for serial, person in state.scan(PEOPLE.records)
        if person.expires and (today - person.expires).days > days
        if not person.forgotten and not state.get(MERGED_INTO, serial)
    )
    return sorted(found, key=lambda person: natural(person.code))


def _forgetting(state: State, person: Person) -> ForgetPerson:
    """Someone else may have the number of a deleted person by now."""
    if not person.deleted:
        return ForgetPerson(person=person.code)
    former = next(back for back in count(1) if PEOPLE.holder(state, person.code, back) == person)
    return ForgetPerson(person=person.code, former=former)
