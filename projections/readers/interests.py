"""The purchases that a reader has suggested, and the routing lists and alerts that they are on."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from stackroom.domain.books.records import BOOKS
from stackroom.domain.core.fields import Day
from stackroom.domain.core.filing import title_key
from stackroom.domain.core.state import State
from stackroom.domain.journals.records import DISTRIBUTIONS, JOURNALS, Distribution, Journal
from stackroom.domain.orders.records import ORDERS, REQUESTS, Request
from stackroom.domain.people.alerts import ALERTS, BULLETIN
from stackroom.domain.people.records import PEOPLE, Person

SuggestionStage: TypeAlias = Literal[
    "waiting", "declined", "on-order", "cancelled", "in-process", "shelved"
]


@dataclass(frozen=True, kw_only=True)
class Suggestion:
    title: str
    author: str | None
    made: Day
    stage: SuggestionStage
    accession: str | None  # Of a copy, once it is in the catalogue.


@dataclass(frozen=True, kw_only=True)
class FollowedJournal:
    code: str
    title: str
    is_routed: bool
    has_open_list: bool
    is_alerted: bool


@dataclass(frozen=True, kw_only=True)
class Interests:
    suggestions: list[Suggestion]
    journals: list[FollowedJournal]
    gets_bulletin: bool


def interests_of(state: State, person: Person) -> Interests:
    topics = {topic for (_, topic), _ in state.scan(ALERTS, person.serial)}
    theirs = set(PEOPLE.with_merged(state, person.serial))
    routed = {key[0] for key, each in state.scan(DISTRIBUTIONS) if theirs & set(each.people)}
    journals = (JOURNALS.get(state, serial) for serial in sorted(topics - {BULLETIN} | routed))
    followed = [followed_journal(state, person, each) for each in journals if not each.deleted]
    return Interests(
        suggestions=suggestions_of(state, person),
        journals=sorted(followed, key=lambda each: title_key(each.title)),
        gets_bulletin=BULLETIN in topics,
    )


def suggestions_of(state: State, person: Person) -> list[Suggestion]:
    """The latest first."""
    theirs = PEOPLE.with_merged(state, person.serial)
    requests = (each for each in REQUESTS.all(state) if each.wanted.requester in theirs)
    return [_suggestion(state, each) for each in sorted(requests, key=lambda x: -x.serial)]


def followed_journal(state: State, person: Person, journal: Journal) -> FollowedJournal:
    return FollowedJournal(
        code=journal.code,
        title=journal.details.title,
        is_routed=bool(lists_with(state, person, journal)),
        has_open_list=bool(open_lists(state, journal)),
        is_alerted=bool(state.get(ALERTS, (person.serial, journal.serial))),
    )


def lists_with(state: State, person: Person, journal: Journal) -> dict[int, Distribution]:
    """The journal's routing lists that this person is on, by copy."""
    lists = state.scan(DISTRIBUTIONS, journal.serial)
    return {copy: each for (_, copy), each in lists if person in each.readers(state)}


def open_lists(state: State, journal: Journal) -> dict[int, Distribution]:
    """Those that any reader may join, by copy. A department's own copy is not among them."""
    return {
        copy: each
        for (_, copy), each in state.scan(DISTRIBUTIONS, journal.serial)
        if not each.departmental and copy <= journal.details.routable_copies
    }


def _suggestion(state: State, request: Request) -> Suggestion:
    order = ORDERS.get(state, request.order) if request.order else None
    books = (BOOKS.get(state, serial) for serial in (order.books if order else ()))
    accession = next((book.code for book in books if not book.deleted), None)
    stage: SuggestionStage
    if order is None:
        stage = "declined" if request.status == "declined" else "waiting"
    elif order.books:
        stage = "shelved"
    elif order.receipts:
        stage = "in-process"
    else:
        stage = "cancelled" if order.cancelled else "on-order"
    return Suggestion(
        title=request.wanted.title,
        author=request.wanted.author,
        made=request.added,
        stage=stage,
        accession=accession,
    )
