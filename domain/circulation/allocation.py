"""Which charges on an account have been settled, and how."""

from collections.abc import Iterable
from dataclasses import dataclass

from msgspec.structs import replace

from stackroom.domain.circulation.fines import POSTINGS, Entry, FinePosting, PostingKind
from stackroom.domain.core.state import State
from stackroom.domain.people.records import reason_at


@dataclass
class AccountCharge:
    book: int
    kind: PostingKind
    posting: FinePosting
    unpaid: int
    waived: int = 0


def entries_of(state: State, person: int) -> list[Entry]:
    entries = (
        (book, kind, row if book else replace(row, reason=reason_at(state, position)))
        for (_, position, book, kind), row in state.scan(POSTINGS, person)
    )
    return sorted(entries, key=lambda entry: entry[2].day)


def waived_of_replacement(state: State, person: int, book: int) -> int:
    """How much of the latest replacement charge for a book has been waived.

    A waiver names no charge. It is taken to be for one of exactly its amount, else for the oldest.
    """
    charges: list[AccountCharge] = []
    credit = 0
    for serial, kind, posting in entries_of(state, person):
        if posting.amount > 0:
            used = min(credit, posting.amount)
            credit -= used
            charges.append(AccountCharge(serial, kind, posting, unpaid=posting.amount - used))
            continue
        amount = -posting.amount
        if kind == "found":
            meant = _replacements(charges, serial)[-1:]
        else:
            meant = [each for each in charges if each.unpaid == amount]
        credit += _settle([*meant, *charges], amount, is_waiver=kind == "waiver")
    return sum(each.waived for each in _replacements(charges, book)[-1:])


def _replacements(charges: list[AccountCharge], book: int) -> list[AccountCharge]:
    return [each for each in charges if (each.book, each.kind) == (book, "replacement")]


def _settle(charges: Iterable[AccountCharge], amount: int, *, is_waiver: bool) -> int:
    """Take an amount off the charges in turn, and return what is left of it."""
    for charge in charges:
        part = min(charge.unpaid, amount)
        charge.unpaid -= part
        charge.waived += part if is_waiver else 0
        amount -= part
    return amount
