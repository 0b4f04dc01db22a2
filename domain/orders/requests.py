"""Requests: titles that someone wants, before any money is committed."""

from typing import Annotated

from msgspec import Meta

from stackroom.domain.books.fields import Price, Title
from stackroom.domain.core import wording
from stackroom.domain.core.fields import Code, Count, Day, FundRef, Money
from stackroom.domain.core.messages import Command, Decision, Event, Names, Refusal, warned
from stackroom.domain.core.registers import new_serial
from stackroom.domain.core.state import State
from stackroom.domain.library import currency
from stackroom.domain.orders.fields import Comment, PayingFund
from stackroom.domain.orders.paying import find_fund
from stackroom.domain.orders.records import REQUESTS, Request, RequestRef, Wanted
from stackroom.domain.orders.wanted import Describing, duplicate_warnings

RequestNumber = Annotated[Code, Meta(description="The request's number.")]
NewRequestNumber = Annotated[
    Code, Meta(description="A number for the request. By default, the next number.")
]
CopiesWanted = Annotated[Count, Meta(description="How many copies are wanted.")]


def find_waiting(state: State, code: str, day: Day) -> Request:
    request = REQUESTS.find_to_change(state, code, day)
    if request.status != "waiting":
        message = (
            f"{REQUESTS.describe(request)} was already {request.status}; make a new one, "
            f"or if that was a mistake, take it back with {wording.verb('undo')}"
        )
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
    """Take a request for a title. `PlaceOrder` can then copy its details into an order."""

    example = "--title 'Cold Atoms' --author 'Example, Ada' --requester 12 --fund PHYS"
    title: Title
    request: NewRequestNumber | None = None
    copies: CopiesWanted = 1
    fund: PayingFund | None = None
    price: Price | None = None

    def decide(self, state: State) -> Decision:
        code = REQUESTS.code_or_next(state, self.request, self.date)
        fund = find_fund(state, self.fund, self.date).serial if self.fund else None
        price = None if self.price is None else currency(state).minor(self.price, "price")
        if price and price < 0:
            raise Refusal("invalid", "price cannot be negative", "price")
        wanted = self.describe(state, Wanted(title=self.title))
        event = BookRequested(
            request=new_serial(state),
            code=code,
            wanted=wanted,
            copies=self.copies,
            fund=fund,
            price=price,
            date=self.date,
        )
        return warned(event, *duplicate_warnings(state, wanted))


class RequestDeclined(Event):
    name = "DeclineRequest"
    request: RequestRef
    comment: str | None = None

    def sentence(self, names: Names) -> str:
        return f"Declined {names(self.request)}."


class DeclineRequest(Command):
    """Close a request without ordering."""

    example = "--request 1 --comment 'Held already'"
    request: RequestNumber
    comment: Comment | None = None

    def decide(self, state: State) -> RequestDeclined:
        request = find_waiting(state, self.request, self.date)
        return RequestDeclined(request=request.serial, comment=self.comment, date=self.date)
