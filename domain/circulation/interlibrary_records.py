"""A book borrowed from another library for a reader. It is never in the catalogue."""

from typing import Annotated, Literal, TypeAlias

from stackroom.domain.core.fields import Day, PersonRef, serial_of
from stackroom.domain.core.registers import Record, Register
from stackroom.domain.core.state import State

InterlibraryLoanRef = Annotated[int, serial_of("interlibrary-loan")]
Stage: TypeAlias = Literal["requested", "arrived", "lent", "returned", "sent-back", "cancelled"]


class InterlibraryLoan(Record):
    person: PersonRef
    title: str
    author: str | None = None
    lender: str | None = None
    status: Stage = "requested"
    due_back: Day | None = None  # The lender's date.
    due: Day | None = None  # The reader's date, while they have the book.

    @property
    def label(self) -> str:
        return self.title

    @property
    def is_open(self) -> bool:
        return self.status not in ("sent-back", "cancelled")


INTERLIBRARY_LOANS = Register("interlibrary-loan", InterlibraryLoan, "RequestInterlibraryLoan")


def open_interlibrary_loans(state: State, person: int) -> list[InterlibraryLoan]:
    return [x for x in INTERLIBRARY_LOANS.all(state) if x.person == person and x.is_open]
