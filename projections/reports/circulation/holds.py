"""Holds that wait, and the copies to fetch for them."""

from collections import defaultdict
from typing import Literal

from stackroom.domain.books.finding import copies_of
from stackroom.domain.books.records import BOOKS
from stackroom.domain.circulation.queues import HOLDS, Hold, lendable
from stackroom.domain.circulation.records import ASIDE, whereabouts
from stackroom.domain.core.fields import Day, PersonRef
from stackroom.domain.core.filing import natural, title_key
from stackroom.domain.people.records import PEOPLE
from stackroom.projections.reports.circulation.loans import shelf_order
from stackroom.projections.reports.declaration import Cut, Options, Report, Row


def queues_at(cut: Cut) -> list[list[Hold]]:
    queues = defaultdict(list)
    for _, hold in cut.state.scan(HOLDS):
        if not hold.ended:
            queues[hold.work, hold.volume].append(hold)
    return [sorted(queue, key=lambda hold: hold.turn) for queue in queues.values()]


class HoldRow(Row):
    title: str
    accession: str
    place_in_queue: int
    person: PersonRef
    name: str
    placed: Day
    status: Literal["waiting", "ready", "expired"]
    pickup_by: Day | None


def _hold_row(cut: Cut, hold: Hold, place: int) -> HoldRow:
    book = BOOKS.get(cut.state, hold.copy or hold.book)
    if book.deleted:
        copies = (c for c in copies_of(cut.state, hold.work) if c.copy.volume == hold.volume)
        book = next(copies, book)
    last_day = cut.state.need(ASIDE, hold.copy).until if hold.copy else None
    return HoldRow(
        title=book.label,
        accession=book.code,
        place_in_queue=place,
        person=hold.person,
        name=PEOPLE.get(cut.state, hold.person).name,
        placed=hold.placed,
        status="waiting" if not last_day else "ready" if cut.date <= last_day else "expired",
        pickup_by=last_day,
    )


def holds(cut: Cut, options: Options) -> list[HoldRow]:
    """Each title's queue: who is waiting, and whose copy is ready on the hold shelf."""
    queues = [
        [_hold_row(cut, hold, place) for place, hold in enumerate(queue, 1)]
        for queue in queues_at(cut)
    ]
    queues.sort(key=lambda rows: (title_key(rows[0].title), natural(rows[0].accession)))
    return [row for rows in queues for row in rows]


class PullRow(Row):
    call_number: str | None
    accession: str
    title: str
    collection: str | None
    person: PersonRef
    name: str
    placed: Day


def holds_to_pull(cut: Cut, options: Options) -> list[PullRow]:
    """Copies to fetch from the shelves for waiting holds, by call number.

    Use `FillHold` for each one that is found.
    """
    state, rows = cut.state, []
    for queue in queues_at(cut):
        on_shelf = (
            book
            for book in copies_of(state, queue[0].work)
            if book.copy.volume == queue[0].volume
            and lendable(book.copy)
            and whereabouts(state, book.serial) == "on-shelf"
        )
        for hold, book in zip((hold for hold in queue if not hold.copy), on_shelf, strict=False):
            row = PullRow(
                call_number=book.copy.call_number,
                accession=book.code,
                title=book.label,
                collection=book.copy.collection,
                person=hold.person,
                name=PEOPLE.get(state, hold.person).name,
                placed=hold.placed,
            )
            rows.append(row)
    return sorted(rows, key=lambda row: shelf_order(row.call_number, row.accession))


REPORTS = [
    Report("holds", "Holds", Options, HoldRow, holds, unlinking_changes="cells"),
    Report(
        "holds-to-pull", "Holds to pull", Options, PullRow, holds_to_pull, unlinking_changes="cells"
    ),
]
