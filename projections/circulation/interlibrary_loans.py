"""Where each book that is borrowed from another library has got to."""

from stackroom.domain.circulation import interlibrary as events
from stackroom.domain.circulation.interlibrary_records import INTERLIBRARY_LOANS, InterlibraryLoan
from stackroom.domain.core.state import Tables
from stackroom.projections.engine.projection import Projection

projection = Projection()


@projection.on(events.InterlibraryLoanRequested)
def requested(event: events.InterlibraryLoanRequested, tables: Tables) -> None:
    loan = InterlibraryLoan(
        person=event.person,
        title=event.title,
        author=event.author,
        lender=event.lender,
        serial=event.interlibrary_loan,
        code=event.code,
        added=event.date,
    )
    INTERLIBRARY_LOANS.add(tables, loan)


@projection.on(events.InterlibraryLoanReceived)
def received(event: events.InterlibraryLoanReceived, tables: Tables) -> None:
    lender = event.lender or INTERLIBRARY_LOANS.get(tables, event.interlibrary_loan).lender
    INTERLIBRARY_LOANS.update(
        tables, event.interlibrary_loan, status="arrived", due_back=event.due_back, lender=lender
    )


@projection.on(events.InterlibraryLoanLent)
def lent(event: events.InterlibraryLoanLent, tables: Tables) -> None:
    INTERLIBRARY_LOANS.update(tables, event.interlibrary_loan, status="lent", due=event.due)


@projection.on(events.InterlibraryLoanRenewed)
def renewed(event: events.InterlibraryLoanRenewed, tables: Tables) -> None:
    INTERLIBRARY_LOANS.update(
        tables, event.interlibrary_loan, due_back=event.due_back, due=event.due
    )


@projection.on(events.InterlibraryLoanDischarged)
def discharged(event: events.InterlibraryLoanDischarged, tables: Tables) -> None:
    INTERLIBRARY_LOANS.update(tables, event.interlibrary_loan, status="returned", due=None)


@projection.on(events.InterlibraryLoanSentBack)
def sent_back(event: events.InterlibraryLoanSentBack, tables: Tables) -> None:
    INTERLIBRARY_LOANS.update(tables, event.interlibrary_loan, status="sent-back")


@projection.on(events.InterlibraryLoanCancelled)
def cancelled(event: events.InterlibraryLoanCancelled, tables: Tables) -> None:
    INTERLIBRARY_LOANS.update(tables, event.interlibrary_loan, status="cancelled", due=None)
