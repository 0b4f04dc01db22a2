"""The ordinary commands that each of a reader's wishes comes to.

A plan runs under the writer's lock, so what it reads still holds when its commands are decided.
It names every field itself: a reader can give no override, no date and no other person.
"""

from collections.abc import Mapping
from typing import TypeAlias

from stackroom.domain.books.finding import scanned_book
from stackroom.domain.books.records import Book
from stackroom.domain.circulation.queues import holds_of
from stackroom.domain.core.filing import title_key
from stackroom.domain.core.state import State
from stackroom.domain.journals.records import JOURNALS, Journal
from stackroom.domain.people.alerts import ALERTS, BULLETIN
from stackroom.domain.people.records import Person
from stackroom.projections.readers.borrowing import books_out, own_loan
from stackroom.projections.readers.interests import lists_with, open_lists, suggestions_of
from stackroom.services.readers.refusals import NO_SUCH_BOOK, NOT_YOUR_LOAN, NotDone
from stackroom.store.log import clock

Plan: TypeAlias = list[dict[str, object]]  # It is empty if things are already as wished.

LONGEST_CODE, LONGEST_TEXT, MOST_WAITING_SUGGESTIONS = 100, 300, 25
SUGGESTION_FIELDS = {
    "title": "title",
    "author": "author",
    "publisher": "publisher",
    "year": "year",
    "isbn": "ISBN",
}


def book_named(state: State, code: str) -> Book:
    book = scanned_book(state, code) if 0 < len(code) <= LONGEST_CODE else None
    if book is None:
        raise NotDone(NO_SUCH_BOOK)
    return book


def journal_named(state: State, code: str) -> Journal:
    journal = JOURNALS.lookup(state, code) if 0 < len(code) <= LONGEST_CODE else None
    if journal is None:
        raise NotDone("the catalogue has no such journal")
    return journal


def renew(state: State, person: Person, code: str) -> Plan:
    book = next((each for each in books_out(state, person) if each.code == code), None)
    if book is None:
        raise NotDone(NOT_YOUR_LOAN)
    loan = own_loan(state, book, clock.today())
    if not (loan.renews_to or loan.obstacle):
        return []
    return [{"type": "RenewLoan", "accession": book.code}]


def borrow(state: State, person: Person, code: str) -> Plan:
    book = book_named(state, code)
    if book in books_out(state, person):
        return []
    return [{"type": "ChargeBook", "accession": book.code, "person": person.code}]


def place_hold(state: State, person: Person, code: str) -> Plan:
    book = book_named(state, code)
    wanted = book.work, book.copy.volume
    if any((each.work, each.copy.volume) == wanted for each in books_out(state, person)):
        raise NotDone("you have this book on loan")
    if any((hold.work, hold.volume) == wanted for hold in holds_of(state, person.serial)):
        return []
    return [{"type": "PlaceHold", "accession": book.code, "person": person.code}]


def cancel_hold(state: State, person: Person, code: str) -> Plan:
    book = book_named(state, code)
    return [{"type": "CancelHold", "accession": book.code, "person": person.code}]


def suggest(state: State, person: Person, typed: Mapping[str, str]) -> Plan:
    given = {name: " ".join(typed.get(name, "").split()) for name in SUGGESTION_FIELDS}
    if not given["title"]:
        raise NotDone("give the title")
    for name, text in given.items():
        if len(text) > LONGEST_TEXT:
            raise NotDone(f"the {SUGGESTION_FIELDS[name]} is longer than {LONGEST_TEXT} characters")
    waiting = [each for each in suggestions_of(state, person) if each.stage == "waiting"]
    same = title_key(given["title"]) or given["title"], given["author"]
    if any((title_key(each.title) or each.title, each.author or "") == same for each in waiting):
        return []
    if len(waiting) >= MOST_WAITING_SUGGESTIONS:
        raise NotDone(f"you have {len(waiting)} suggestions waiting; let the library answer those")
    fields = {name: text for name, text in given.items() if text}
    return [{"type": "RequestBook", "requester": person.code, **fields}]


def set_alert(state: State, person: Person, code: str | None, *, wanted: bool) -> Plan:
    """For a journal's new issues or, with no code, for the bulletin of new books."""
    journal = None if code is None else journal_named(state, code)
    if bool(state.get(ALERTS, (person.serial, journal.serial if journal else BULLETIN))) == wanted:
        return []
    topic: dict[str, object] = {"journal": journal.code} if journal else {"bulletin": True}
    return [{"type": "JoinAlert" if wanted else "LeaveAlert", "person": person.code, **topic}]


def join_routing(state: State, person: Person, code: str) -> Plan:
    """At the end of the shortest list. Whether a copy is routed at all is for staff to decide."""
    journal = journal_named(state, code)
    if lists_with(state, person, journal):
        return []
    lists = {copy: each.readers(state) for copy, each in open_lists(state, journal).items()}
    if not lists:
        raise NotDone("this journal has no routing list to join; ask the library's staff")
    copy = min(lists, key=lambda copy: len(lists[copy]))
    return [_routed(journal, copy, [*lists[copy], person])]


def leave_routing(state: State, person: Person, code: str) -> Plan:
    journal, plan = journal_named(state, code), []
    for copy, each in lists_with(state, person, journal).items():
        others = [reader for reader in each.readers(state) if reader != person]
        if others or each.departmental:
            plan.append(_routed(journal, copy, others))
        else:
            plan.append({"type": "DeleteDistribution", "journal": journal.code, "copy": copy})
    return plan


def _routed(journal: Journal, copy: int, people: list[Person]) -> dict[str, object]:
    codes = [person.code for person in people]
    return {"type": "ChangeDistribution", "journal": journal.code, "copy": copy, "people": codes}
