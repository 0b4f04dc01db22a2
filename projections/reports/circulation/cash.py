"""The money that has crossed the loan desk."""

from typing import Annotated, Literal

from msgspec import Meta

from stackroom.domain.circulation.fines import POSTINGS
from stackroom.domain.core.fields import Day, Money, PersonRef
from stackroom.domain.people.records import PEOPLE
from stackroom.projections.reports.declaration import Cut, Options, Report, Row


class CashOptions(Options):
    since: (
        Annotated[Day, Meta(description="The first day to list. Give today for today's takings.")]
        | None
    ) = None


class CashRow(Row):
    date: Day
    person: PersonRef
    name: str
    kind: Literal["payment", "refund"]
    amount: Money


def cash(cut: Cut, options: CashOptions) -> list[CashRow]:
    """Payments taken from borrowers, less refunds, by date. Waivers and credits are not cash."""
    postings = sorted(cut.state.scan(POSTINGS), key=lambda each: (each[1].day, each[0][1]))
    return [
        CashRow(
            date=posting.day,
            person=person,
            name=PEOPLE.get(cut.state, person).name,
            kind="payment" if kind == "payment" else "refund",
            amount=-posting.amount,
        )
        for (person, _, _, kind), posting in postings
        if kind in ("payment", "refund") and posting.day >= (options.since or Day.min)
    ]


REPORTS = [
    Report(
        "cash",
        "Cash taken",
        CashOptions,
        CashRow,
        cash,
        example="--since 2024-03-01",
        totals=("amount",),
        unlinking_changes="cells",
    )
]
