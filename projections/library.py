"""The library's identity and its issued reports."""

from msgspec.structs import replace

from stackroom.domain.core.money import Currency
from stackroom.domain.core.state import Tables
from stackroom.domain.history.issued import ISSUED, ReportIssued
from stackroom.domain.library import IDENTITY, Identity, LibraryChanged, LibraryCreated, currency
from stackroom.projections.engine.projection import Projection

projection = Projection()


@projection.on(LibraryCreated)
def created(event: LibraryCreated, tables: Tables) -> None:
    tables.put(
        IDENTITY,
        0,
        Identity(
            name=event.library,
            currency=Currency(code=event.currency, places=event.places),
            time_zone=event.time_zone,
        ),
    )


@projection.on(LibraryChanged)
def changed(event: LibraryChanged, tables: Tables) -> None:
    tables.put(
        IDENTITY,
        0,
        Identity(
            name=event.library,
            currency=currency(tables),
            address=event.address,
            email=event.email,
            time_zone=event.time_zone,
        ),
    )


@projection.on(ReportIssued)
def issued(event: ReportIssued, tables: Tables) -> None:
    # An unlinking builds the tables before it destroys the key that seals who is in a report.
    without_readers = replace(event, keyed_with=())
    tables.put(ISSUED, (event.report, tables.position), without_readers)
