"""Books on loan."""

from stackroom.domain.books.records import BOOKS
from stackroom.domain.circulation.records import LOANS
from stackroom.domain.fields import Day, PersonRef
from stackroom.domain.filing import natural
from stackroom.projections.report import Cut, Options, Report, Row


class LoanRow(Row):
    accession: str
    person: PersonRef
    charged: Day
    due: Day
    overdue: bool


def loans(cut: Cut, options: Options) -> list[LoanRow]:
    """Who has what, by accession number."""
    rows = [
        LoanRow(
            BOOKS.get(cut.state, book).code,
            loan.person,
            loan.charged,
            loan.due,
            loan.due < cut.date,
        )
        for book, loan in cut.state.scan(LOANS)
    ]
    return sorted(rows, key=lambda row: natural(row.accession))


REPORTS = [Report("loans", "Loans", Options, LoanRow, loans)]
