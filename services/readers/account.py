"""One reader's account. Everything that it reads or changes is that reader's own."""

from collections.abc import Callable
from typing import TypeVar

from stackroom.commands.clock_check import clock_warning
from stackroom.commands.lines import Line, lines_from
from stackroom.commands.outcome import Refused
from stackroom.commands.processor import Batch, process_plan
from stackroom.domain.core.state import State
from stackroom.domain.people.records import Person
from stackroom.projections.catalogue.titles import Title, title_of
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.workspace import Workspace
from stackroom.projections.listing import Listing
from stackroom.projections.readers.borrowing import (
    HoldChoices,
    OwnBorrowing,
    borrowing_of,
    hold_choices,
)
from stackroom.projections.readers.interests import (
    FollowedJournal,
    Interests,
    followed_journal,
    interests_of,
)
from stackroom.projections.readers.own_data import OWN_DATA
from stackroom.projections.reports.personal_data import PersonDataOptions
from stackroom.projections.reports.running import run_report
from stackroom.services.readers.identity import ReaderPass
from stackroom.services.readers.plans import SUGGESTION_FIELDS, Plan, book_named, journal_named
from stackroom.services.readers.refusals import ASK_AT_THE_DESK, NotDone, cause_for_reader
from stackroom.store.log import clock

T = TypeVar("T")

# The same for every reader, and no command has an id, because unlinking cannot erase any of these.
OPERATOR, SOURCE = "self-service", "catalogue"


class OwnAccount:
    """Its methods raise `NotDone`."""

    def __init__(self, workspace: Workspace, held: ReaderPass, person: Person) -> None:
        self._workspace, self._pass = workspace, held
        self.serial, self.name, self.card = person.serial, person.name, person.code
        self.email = held.email

    def borrowing(self) -> OwnBorrowing:
        return self._read(lambda state, me: borrowing_of(state, me, clock.today()))

    def interests(self) -> Interests:
        return self._read(interests_of)

    def hold_choices(self, code: str) -> HoldChoices:
        return self._read(
            lambda state, me: hold_choices(state, me, book_named(state, code), clock.today())
        )

    def journal(self, code: str) -> FollowedJournal:
        return self._read(lambda state, me: followed_journal(state, me, journal_named(state, code)))

    def title(self, code: str) -> Title:
        """That of the copy with this barcode or accession number, whose code it then has."""
        return self._read(
            lambda state, _: title_of(state, book_named(state, code).serial, clock.today())
        )

    def data(self) -> Listing:
        def run(snapshot: Snapshot) -> Listing:
            options = PersonDataOptions(person=self._holder(snapshot).code)
            return run_report(snapshot, OWN_DATA, options, snapshot.head, clock.today())[0]

        return self._workspace.read(run)

    def carry_out(self, plan: Callable[[State, Person], Plan]) -> bool:
        """Enter a plan's commands, and say whether there were any. Warnings are for staff only."""

        def lines(snapshot: Snapshot) -> list[Line]:
            if clock_warning(snapshot.head):  # Only staff can confirm that the date is right.
                raise NotDone(ASK_AT_THE_DESK)
            return lines_from(plan(snapshot.tables, self._holder(snapshot)), SOURCE)

        batch = Batch((), SOURCE, OPERATOR)
        outcome = process_plan(self._workspace, batch, lines, lambda _, label, refused: label)
        if outcome.refused:
            raise NotDone(_cause(outcome.refused[0]))
        return outcome.generation is not None

    def _read(self, look: Callable[[State, Person], T]) -> T:
        return self._workspace.read(lambda snapshot: look(snapshot.tables, self._holder(snapshot)))

    def _holder(self, snapshot: Snapshot) -> Person:
        person = self._pass.holder(snapshot)
        if person is None:
            raise NotDone("your record has changed; sign in again")
        return person


def _cause(refused: Refused) -> str:
    if refused.code == "invalid" and refused.field in SUGGESTION_FIELDS:
        return f"the {SUGGESTION_FIELDS[refused.field]} cannot be used as it is typed; check it"
    return cause_for_reader(refused.code)
