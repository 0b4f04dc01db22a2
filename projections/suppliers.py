"""The registers of suppliers and countries."""

from stackroom.domain.core.state import Tables
from stackroom.domain.doubles import index_name, unindex_name
from stackroom.domain.suppliers.countries import CountryAdded, CountryChanged, CountryDeleted
from stackroom.domain.suppliers.directory import SupplierAdded, SupplierChanged, SupplierDeleted
from stackroom.domain.suppliers.records import COUNTRIES, SUPPLIERS, Country, Supplier
from stackroom.projections.engine.projection import Projection

projection = Projection()


def _index(tables: Tables, event: SupplierAdded | SupplierChanged) -> None:
    index_name(tables, SUPPLIERS, event.supplier, event.details.name, event.details.email)


def unindex(tables: Tables, serial: int) -> None:
    details = SUPPLIERS.get(tables, serial).details
    unindex_name(tables, SUPPLIERS, serial, details.name, details.email)


@projection.on(SupplierAdded)
def added(event: SupplierAdded, tables: Tables) -> None:
    supplier = Supplier(
        details=event.details, serial=event.supplier, code=event.code, added=event.date
    )
    SUPPLIERS.add(tables, supplier)
    _index(tables, event)


@projection.on(SupplierChanged)
def changed(event: SupplierChanged, tables: Tables) -> None:
    unindex(tables, event.supplier)
    _index(tables, event)
    SUPPLIERS.update(tables, event.supplier, code=event.code, details=event.details)


@projection.on(SupplierDeleted)
def deleted(event: SupplierDeleted, tables: Tables) -> None:
    unindex(tables, event.supplier)
    SUPPLIERS.remove(tables, event.supplier, event.date)


@projection.on(CountryAdded)
def country_added(event: CountryAdded, tables: Tables) -> None:
    country = Country(name=event.heading, serial=event.country, code=event.code, added=event.date)
    COUNTRIES.add(tables, country)


@projection.on(CountryChanged)
def country_changed(event: CountryChanged, tables: Tables) -> None:
    COUNTRIES.update(tables, event.country, code=event.code, name=event.heading)


@projection.on(CountryDeleted)
def country_deleted(event: CountryDeleted, tables: Tables) -> None:
    COUNTRIES.remove(tables, event.country, event.date)
