"""After a look-up: add the book and print its labels, order it, or add the journal."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from msgspec.structs import replace

from stackroom.commands.outcome import Outcome
from stackroom.web.access import Problem
from stackroom.web.routing import get, post
from stackroom.web.visit import Answer, Visit

if TYPE_CHECKING:
    from stackroom.services.lookup.found import FoundRecord

COPY_FIELDS = ("barcode", "call_number", "accession", "collection", "loan_class", "reference")
TITLE_FIELDS = ("title", "author", "isbn", "publisher", "year", "edition")
ORDER_FIELDS = ("price", "copies", "discount", "overdraw")


class _NotEntered(Exception):
    pass


def book_form(visit: Visit, refusal: str | None = None) -> Answer:
    """For a record that was found, for a further copy of a title, or else for typing one in."""
    sent, book = visit.picks.sent, None
    if sent["record"]:
        book = _found(visit).book
    elif sent["copy_of"]:
        book = visit.library.show("book", sent["copy_of"], latest=0).worded
    status = 422 if refusal else 200
    return visit.page("lookup/book", status, sent=sent, book=book, refusal=refusal)


def add_book(visit: Visit) -> Answer:
    def enter() -> Outcome:
        typed = _typed(visit, *COPY_FIELDS)
        if visit.form["record"]:
            # An emptied box means no call number, and not the record's.
            return _enter_found(visit, "AddBook", {"call_number": None} | typed)
        return visit.do("AddBook", **typed, **_typed(visit, "copy_of", *TITLE_FIELDS))

    def labels(added: dict[str, Any]) -> str:
        return visit.url("/look-up/labels", accession=added["accession"])

    try:
        return _once(visit, "AddBook", enter, labels)
    except _NotEntered as refusal:
        return book_form(visit, str(refusal))


def labels_page(visit: Visit) -> Answer:
    book = visit.library.show("book", visit.query["accession"], latest=0).worded
    return visit.page("lookup/labels", book=book)


def order_form(visit: Visit, refusal: str | None = None) -> Answer:
    status, book = 422 if visit.form.pairs else 200, _found(visit).book
    return visit.page("lookup/order", status, sent=visit.picks.sent, book=book, refusal=refusal)


def place_order(visit: Visit) -> Answer:
    picked = {
        "vendor": visit.picks.code("vendor", "supplier", add=True),
        "fund": visit.picks.code("fund", "fund"),
        "requester": visit.picks.code("requester", "person"),
    }
    if visit.picks.unsettled:
        return order_form(visit)

    def enter() -> Outcome:
        visit.notify_outcome(visit.picks.submit([]))  # A vendor that is new.
        return _enter_found(visit, "PlaceOrder", picked | _typed(visit, *ORDER_FIELDS))

    try:
        return _once(visit, "PlaceOrder", enter, lambda _: visit.url("/look-up", to="order"))
    except _NotEntered as refusal:
        return order_form(visit, str(refusal))


def add_journal(visit: Visit) -> Answer:
    def pattern(added: dict[str, Any]) -> str:
        code = added["journal"]
        return visit.url("/do/set-pattern", journal=code, _back=visit.record_url("journal", code))

    try:
        return _once(visit, "AddJournal", lambda: _enter_found(visit, "AddJournal", {}), pattern)
    except _NotEntered as refusal:
        raise Problem(422, str(refusal)) from None


def _once(
    visit: Visit, command: str, enter: Callable[[], Outcome], then: Callable[[dict[str, Any]], str]
) -> Answer:
    """Enter the form, and go to the address that `then` makes from the command's event."""

    def work() -> str:
        outcome = enter()
        if outcome.refused:
            raise _NotEntered(outcome.refused[0].message)
        if outcome.generation is None:
            raise _NotEntered("that is in the library already")
        entries = visit.library.audit(generation=outcome.generation).rows
        place = next((n for n, each in enumerate(entries) if each["type"] == command), None)
        if place is None:  # The record brought a journal that was held up to date.
            visit.notify_outcome(outcome)
            return visit.url("/audit", batch=outcome.generation)
        # The headings that came with the record are not worth a notice each.
        visit.notify_outcome(replace(outcome, listing=outcome.listing[place : place + 1]))
        return then(entries[place]["data"])

    return visit.redirect(visit.site.idempotency.run_once(visit.form_id, work))


def _enter_found(visit: Visit, command: str, fields: dict[str, Any]) -> Outcome:
    return visit.library.enter_found(_found(visit), command, operator=visit.operator, **fields)


def _found(visit: Visit) -> "FoundRecord":
    found = visit.site.looked_up.get(visit.picks.sent["record"])
    if found is None:
        raise Problem(404, "that record is no longer at hand; look it up again")
    return found


def _typed(visit: Visit, *names: str) -> dict[str, Any]:
    return {name: text for name in names if (text := visit.form.text(name))}


ROUTES = [
    get("/look-up/book", book_form, "staff"),
    post("/look-up/book", add_book),
    get("/look-up/labels", labels_page, "staff"),
    get("/look-up/order", order_form, "staff"),
    post("/look-up/order", place_order),
    post("/look-up/journal", add_journal),
]
