"""Requests: titles that someone wants, before any money is committed."""

from stackroom.domain.fields import Amount, Code, Count, Day, FundRef, Money, Text
from stackroom.domain.library import currency
from stackroom.domain.messages import Command, Event, Names, Refusal, Warned
from stackroom.domain.orders.paying import find_fund
from stackroom.domain.orders.records import REQUESTS, Request, RequestRef, Wanted
from stackroom.domain.orders.wanted import Describing, doubts_about
from stackroom.domain.registers import new_serial
from stackroom.domain.state import State


def find_waiting(state: State, code: str, day: Day) -> Request:
    request = REQUESTS.find_to_change(state, code, day)
    if request.status != "waiting":
        message = f"{REQUESTS.describe(request)} was already {request.status}; make a new one"
        raise Refusal("duplicate", message, "request")
    return request


class BookRequested(Event):
    name = "RequestBook"
    request: RequestRef
    code: str
    wanted: Wanted
    copies: int = 1
    fund: FundRef | None = None
    price: Money | None = None

    def sentence(self, names: Names) -> str:
        by = f" from {names(self.wanted.requester)}" if self.wanted.requester else ""
        return f"Took {names(self.request)}{by}."


class RequestBook(Describing):
    """Take a request for a title. PlaceOrder turns it into an order, with nothing typed again."""

    example = "--title 'Cold Atoms' --author 'Example, Ada' --requester 12 --fund PHYS"
    title: Text
    request: Code | None = None
    copies: Count = 1
    fund: Code | None = None
    price: Amount | None = None

    def decide(self, state: State) -> Event | Warned:
        code = REQUESTS.code_or_next(state, self.request, self.date)
        fund = find_fund(state, self.fund, self.date).serial if self.fund else None
        price = None if self.price is None else currency(state).minor(self.price, "price")
        if price and price < 0:
            raise Refusal("invalid", "price cannot be negative", "price")
        wanted = self.describe(state, Wanted(self.title))
        event = BookRequested(
            new_serial(state), code, wanted, self.copies, fund, price, date=self.date
        )
        doubts = tuple(doubts_about(state, wanted))
        return Warned(event, doubts) if doubts else event


class RequestDeclined(Event):
    name = "DeclineRequest"
    request: RequestRef
    comment: str | None = None

    def sentence(self, names: Names) -> str:
        return f"Declined {names(self.request)}."


class DeclineRequest(Command):
    """Close a request without ordering."""

    example = "--request 1 --comment 'Held already'"
    request: Code
    comment: Text | None = None

    def decide(self, state: State) -> RequestDeclined:
        request = find_waiting(state, self.request, self.date)
        return RequestDeclined(request.serial, self.comment, date=self.date)
