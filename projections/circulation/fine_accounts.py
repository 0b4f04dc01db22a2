"""What each borrower owes."""

from stackroom.domain.circulation.fees import CreditGiven, CreditRefunded, FeeCharged
from stackroom.domain.circulation.fines import BALANCES, POSTINGS, Balance, FinePosting, PostingKind
from stackroom.domain.circulation.settlements import FinePaid, FineWaived
from stackroom.domain.core.state import Tables
from stackroom.domain.people.records import REASONS, ExplainedEvent, ReasonGiven
from stackroom.projections.engine.projection import Projection

projection = Projection()


def post(tables: Tables, person: int, book: int, kind: PostingKind, posting: FinePosting) -> None:
    if posting.amount:
        tables.put(POSTINGS, (person, tables.position, book, kind), posting)
        _add(tables, person, posting.amount, posting)


def remove_posting(tables: Tables, key: tuple[int, int, int, PostingKind]) -> None:
    posting = tables.need(POSTINGS, key)
    tables.delete(POSTINGS, key)
    _add(tables, key[0], -posting.amount, posting)


def _add(tables: Tables, person: int, amount: int, posting: FinePosting) -> None:
    old = tables.get(BALANCES, person) or Balance()
    tables.put(
        BALANCES,
        person,
        Balance(owed=old.owed + amount, last_posted=max(old.last_posted, posting.day)),
    )


def _post_explained(tables: Tables, event: ExplainedEvent, kind: PostingKind, amount: int) -> None:
    post(tables, event.person, 0, kind, FinePosting(day=event.date, amount=amount))
    if event.reason:
        tables.put(REASONS, tables.position, ReasonGiven(about=event.person, text=event.reason))


@projection.on(FinePaid)
def paid(event: FinePaid, tables: Tables) -> None:
    post(tables, event.person, 0, "payment", FinePosting(day=event.date, amount=-event.amount))


@projection.on(FineWaived)
def waived(event: FineWaived, tables: Tables) -> None:
    _post_explained(tables, event, "waiver", -event.amount)


@projection.on(FeeCharged)
def fee_charged(event: FeeCharged, tables: Tables) -> None:
    _post_explained(tables, event, "fee", event.amount)


@projection.on(CreditGiven)
def credited(event: CreditGiven, tables: Tables) -> None:
    _post_explained(tables, event, "credit", -event.amount)


@projection.on(CreditRefunded)
def refunded(event: CreditRefunded, tables: Tables) -> None:
    _post_explained(tables, event, "refund", event.amount)
