"""How much the library is used."""

from collections import Counter
from typing import Annotated, Literal

from msgspec import Meta

from stackroom.domain.circulation.records import USE
from stackroom.domain.core.fields import Day
from stackroom.domain.core.filing import natural
from stackroom.projections.reports.declaration import Cut, Options, Report, Row


class UseOptions(Options):
    by: Annotated[
        tuple[Literal["month", "collection", "loan-class"], ...],
        Meta(description="What to break the count down by. By default, all three."),
    ] = ()
    since: Annotated[Day, Meta(description="The first day to count.")] | None = None


class UseRow(Row):
    month: str | None
    collection: str | None
    loan_class: str | None
    loans: int


def use(cut: Cut, options: UseOptions) -> list[UseRow]:
    """Loans made, by month, collection and loan class. HTML and PDF have a chart."""
    by = options.by or ("month", "collection", "loan-class")
    counts = Counter[tuple[str | None, str | None, str | None]]()
    for (day, collection, loan_class), loans in cut.state.scan(USE, since=options.since):
        counts[
            day.isoformat()[:7] if "month" in by else None,
            collection if "collection" in by else None,
            loan_class if "loan-class" in by else None,
        ] += loans
    keys = sorted(+counts, key=lambda key: [natural(part or "") for part in key])
    return [
        UseRow(
            month=month,
            collection=collection,
            loan_class=loan_class,
            loans=counts[month, collection, loan_class],
        )
        for month, collection, loan_class in keys
    ]


REPORTS = [
    Report(
        "use",
        "Use of the library",
        UseOptions,
        UseRow,
        use,
        example="--by month,collection --since 2024-01-01",
        totals=("loans",),
        document="loan_use",
    )
]
