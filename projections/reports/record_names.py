"""The names of the funds or of the suppliers, for pages that show them in place of codes."""

from typing import Literal

from stackroom.domain.orders.records import FUNDS
from stackroom.domain.suppliers.records import SUPPLIERS
from stackroom.projections.reports.declaration import Cut, Options, Report, Row


class NamesOptions(Options):
    kind: Literal["fund", "supplier"]


class NameRow(Row):
    code: str
    name: str


def _names(cut: Cut, options: NamesOptions) -> list[NameRow]:
    records = FUNDS.all(cut.state) if options.kind == "fund" else SUPPLIERS.all(cut.state)
    return [NameRow(code=each.code, name=each.label) for each in records]


# It is not among the listed reports.
NAMES = Report("names", "Names", NamesOptions, NameRow, _names)
