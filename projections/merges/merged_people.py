"""Merged people. Ended loans keep the old serial, which `Register.surviving` follows."""

from msgspec.structs import replace

from stackroom.domain.books.records import BOOKS
from stackroom.domain.circulation.blocks import BLOCKS
from stackroom.domain.circulation.fines import BALANCES, POSTINGS, Balance
from stackroom.domain.circulation.interlibrary_records import INTERLIBRARY_LOANS
from stackroom.domain.circulation.notices import NOTIFIED
from stackroom.domain.circulation.records import ASIDE, BORROWED, LOANS
from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import Tables
from stackroom.domain.merging import repoint_rows, repointed
from stackroom.domain.orders.records import ORDERS, REQUESTS
from stackroom.domain.people.alerts import ALERTS
from stackroom.domain.people.merging import PeopleMerged
from stackroom.domain.people.records import PEOPLE
from stackroom.projections import people
from stackroom.projections.books import book_master
from stackroom.projections.engine.projection import Projection
from stackroom.projections.merges.holds import move_holds

projection = Projection()


@projection.on(PeopleMerged)
def merged(event: PeopleMerged, tables: Tables) -> None:
    _move_loans(event, tables)
    move_holds(tables, event.holds, person=event.into)
    _move_account(event, tables)
    _move_block(event, tables)
    _move_requests(event, tables)
    _move_alerts(event, tables)
    people.unindex(tables, event.person)
    PEOPLE.merge(tables, event.person, event.into, event.date)


def _move_loans(event: PeopleMerged, tables: Tables) -> None:
    for book in event.loans:
        tables.put(LOANS, book, replace(tables.need(LOANS, book), person=event.into))
    if event.loans:
        tables.put(BORROWED, event.into, (*(tables.get(BORROWED, event.into) or ()), *event.loans))
        tables.put(BORROWED, event.person, ())
    for book in event.set_aside:
        tables.put(ASIDE, book, replace(tables.need(ASIDE, book), person=event.into))
    # So that nobody is sent the same notice again.
    for (_, book, kind, due), sent in tables.scan(NOTIFIED, event.person):
        if book in event.loans or book in event.set_aside:
            tables.put(NOTIFIED, (event.into, book, kind, due), sent)


def _move_account(event: PeopleMerged, tables: Tables) -> None:
    postings = tables.scan(POSTINGS, event.person)
    for key, posting in postings:
        tables.delete(POSTINGS, key)
        tables.put(POSTINGS, (event.into, *key[1:]), posting)
    if postings:
        kept = tables.get(BALANCES, event.into) or Balance()
        owed = kept.owed + sum(posting.amount for _, posting in postings)
        tables.put(BALANCES, event.into, replace(kept, owed=owed, last_posted=event.date))
        tables.delete(BALANCES, event.person)


def _move_block(event: PeopleMerged, tables: Tables) -> None:
    """Of two blocks, the one that lasts longer stays."""
    if block := tables.get(BLOCKS, event.person):
        tables.delete(BLOCKS, event.person)
        own = tables.get(BLOCKS, event.into)
        if own is None or (own.until or Day.max) < (block.until or Day.max):
            tables.put(BLOCKS, event.into, block)


def _move_requests(event: PeopleMerged, tables: Tables) -> None:
    old, new = event.person, event.into
    for serial in event.books:
        book = BOOKS.get(tables, serial)
        book_master.revise(tables, book, repointed(book, old, new))
    repoint_rows(tables, ORDERS.records, event.orders, old, new)
    repoint_rows(tables, REQUESTS.records, event.requests, old, new)
    repoint_rows(tables, INTERLIBRARY_LOANS.records, event.interlibrary_loans, old, new)


def _move_alerts(event: PeopleMerged, tables: Tables) -> None:
    for (_, topic), _ in tables.scan(ALERTS, event.person):
        tables.delete(ALERTS, (event.person, topic))
        tables.put(ALERTS, (event.into, topic), True)
