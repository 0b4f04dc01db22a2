"""Books borrowed from other libraries."""

from typing import Annotated

from msgspec import Meta

from stackroom.domain.circulation.interlibrary_records import INTERLIBRARY_LOANS, Stage
from stackroom.domain.core.fields import Day, PersonCode, PersonRef
from stackroom.domain.core.filing import natural
from stackroom.domain.people.records import PEOPLE
from stackroom.projections.reports.declaration import Cut, Options, Report, Row


class InterlibraryOptions(Options):
    person: (
        Annotated[PersonCode, Meta(description="Only the loans of the person with this number.")]
        | None
    ) = None
    finished: Annotated[
        bool, Meta(description="Also list the loans that were sent back or cancelled.")
    ] = False


class InterlibraryRow(Row):
    interlibrary_loan: str
    title: str
    author: str | None
    lender: str | None
    person: PersonRef
    name: str
    requested: Day
    status: Stage
    due: Day | None
    due_back: Day | None
    overdue: bool


def interlibrary_loans(cut: Cut, options: InterlibraryOptions) -> list[InterlibraryRow]:
    """Books requested or borrowed from other libraries, with the dates that they are due."""
    only = cut.find(PEOPLE, options.person).serial if options.person else None
    return [
        InterlibraryRow(
            interlibrary_loan=loan.code,
            title=loan.title,
            author=loan.author,
            lender=loan.lender,
            person=loan.person,
            name=PEOPLE.get(cut.state, loan.person).name,
            requested=loan.added,
            status=loan.status,
            due=loan.due,
            due_back=loan.due_back,
            overdue=loan.is_open and (loan.due or loan.due_back or Day.max) < cut.date,
        )
        for loan in sorted(INTERLIBRARY_LOANS.all(cut.state), key=lambda x: natural(x.code))
        if only in (None, loan.person) and (loan.is_open or options.finished)
    ]


REPORTS = [
    Report(
        "interlibrary-loans",
        "Interlibrary loans",
        InterlibraryOptions,
        InterlibraryRow,
        interlibrary_loans,
        unlinking_changes="cells",
    )
]
