"""The library's identity and its issued reports."""

from stackroom.domain.issued import ISSUED, ReportIssued
from stackroom.domain.library import IDENTITY, Identity, LibraryChanged, LibraryCreated, currency
from stackroom.domain.money import Currency
from stackroom.domain.state import Tables
from stackroom.projections.projection import Projection

projection = Projection()


@projection.on(LibraryCreated)
def created(event: LibraryCreated, tables: Tables) -> None:
    tables.put(IDENTITY, 0, Identity(event.library, Currency(event.currency, event.places)))


@projection.on(LibraryChanged)
def changed(event: LibraryChanged, tables: Tables) -> None:
    tables.put(IDENTITY, 0, Identity(event.library, currency(tables), event.address, event.email))


@projection.on(ReportIssued)
def issued(event: ReportIssued, tables: Tables) -> None:
    tables.put(ISSUED, (event.report, tables.position), event)
