"""What each borrower owes."""

from stackroom.domain.circulation.fines import BALANCES, POSTINGS, Balance, Posting, PostingKind
from stackroom.domain.circulation.payments import FinePaid, FineWaived
from stackroom.domain.state import Tables
from stackroom.projections.projection import Projection

projection = Projection()


def post(tables: Tables, person: int, book: int, kind: PostingKind, posting: Posting) -> None:
    if posting.amount:
        tables.put(POSTINGS, (person, tables.position, book, kind), posting)
        _add(tables, person, posting.amount, posting)


def strike_out(tables: Tables, key: tuple[int, int, int, PostingKind]) -> None:
    posting = tables.need(POSTINGS, key)
    tables.delete(POSTINGS, key)
    _add(tables, key[0], -posting.amount, posting)


def _add(tables: Tables, person: int, amount: int, posting: Posting) -> None:
    old = tables.get(BALANCES, person) or Balance()
    tables.put(BALANCES, person, Balance(old.owed + amount, max(old.last_posted, posting.day)))


@projection.on(FinePaid)
def paid(event: FinePaid, tables: Tables) -> None:
    post(tables, event.person, 0, "payment", Posting(event.date, -event.amount))


@projection.on(FineWaived)
def waived(event: FineWaived, tables: Tables) -> None:
    post(tables, event.person, 0, "waiver", Posting(event.date, -event.amount))
