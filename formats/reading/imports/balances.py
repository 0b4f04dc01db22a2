"""Importing what borrowers owed in an earlier system, as one fee or credit each."""

from collections import defaultdict
from contextlib import suppress
from decimal import Decimal

from stackroom.commands.values import parse_struct
from stackroom.domain.circulation.fees import ChargeFee, GiveCredit
from stackroom.domain.circulation.fines import POSTINGS
from stackroom.domain.core.fields import Amount, Day
from stackroom.domain.core.messages import Refusal
from stackroom.domain.core.state import State, Value
from stackroom.domain.library import currency
from stackroom.domain.people.finding import find_borrower
from stackroom.domain.people.records import PersonNumber, reason_at
from stackroom.formats.reading.imports.circulation import BORROWER_COLUMNS
from stackroom.formats.reading.imports.counts import Tally
from stackroom.formats.reading.imports.entries import (
    ImportEntry,
    Importer,
    Layout,
    Steps,
    Verdict,
    present,
)

REASON = "Balance brought forward"


class _Line(Value):
    person: PersonNumber
    amount: Amount = Decimal(0)
    paid: Amount = Decimal(0)


def brought_forward(state: State, person: int) -> int:
    """The sum of the balances that have been imported for a person."""
    postings = state.scan(POSTINGS, person)
    return sum(each.amount for (_, at, _, _), each in postings if reason_at(state, at) == REASON)


class BalanceImporter(Importer):
    """A person's rows are added up. Importing again enters only what the sum has changed by."""

    layout = Layout(
        kinds={"person": "code", "amount": "amount", "paid": "amount"},
        names={
            "person": BORROWER_COLUMNS,
            "amount": "amountoutstanding,balance,owed,outstanding,amount owed,amount,debet,"
            "bill amount,fine,fines",
            "paid": "credit,amount paid",
        },
        needs=(("person",), ("amount",)),
        vital=("person", "amount", "paid"),
    )

    def __init__(self, state: State, protected: frozenset[str]) -> None:
        super().__init__(state, protected)
        self._totals = defaultdict[int, int](int)  # By person, in minor units.
        self._in_files = defaultdict[str, int](int)  # By card number, known here or not.
        self._verdicts: dict[int, Verdict] = {}

    def arranged(self, entries: list[ImportEntry]) -> list[ImportEntry]:
        for entry in entries:
            with suppress(Refusal):  # It is refused when its turn comes.
                if not entry.fault:
                    card, amount = self._read(entry)
                    self._in_files[card] += amount
                    self._totals[find_borrower(self.state, card, Day.max).serial] += amount
        return entries

    def reconciliation(self) -> list[Tally]:
        given = list(self._in_files.values())
        held = [brought_forward(self.state, person) for person in self._totals]

        def total(amounts: list[int], sign: int) -> Decimal:
            return Decimal(currency(self.state).text(sum(max(x * sign, 0) for x in amounts)))

        return [
            Tally(what="accounts", in_file=sum(map(bool, given)), in_library=sum(map(bool, held))),
            Tally(what="owed", in_file=total(given, 1), in_library=total(held, 1)),
            Tally(what="in credit", in_file=total(given, -1), in_library=total(held, -1)),
        ]

    def take(self, entry: ImportEntry) -> Steps:
        person = find_borrower(self.state, self._read(entry)[0], Day.max)
        earlier = brought_forward(self.state, person.serial)
        difference = self._totals[person.serial] - earlier
        if not difference:
            return self._verdicts.get(person.serial, "unchanged")
        yield (ChargeFee if difference > 0 else GiveCredit)(
            person=person.code,
            amount=Decimal(currency(self.state).text(abs(difference))),
            reason=REASON,
            date=max(self.day, person.added),
        )
        self._verdicts[person.serial] = "changed" if earlier else "added"
        return self._verdicts[person.serial]

    def _read(self, entry: ImportEntry) -> tuple[str, int]:
        """The card number, and the amount in minor units."""
        line = parse_struct(_Line, present(entry.values), "a balance")
        return line.person, currency(self.state).minor(line.amount - line.paid)
