"""The register of vendors and publishers."""

from stackroom.domain.state import Tables
from stackroom.domain.suppliers.commands import SupplierAdded
from stackroom.domain.suppliers.records import SUPPLIERS, Supplier
from stackroom.projections.projection import Projection

projection = Projection()


@projection.on(SupplierAdded)
def added(event: SupplierAdded, tables: Tables) -> None:
    supplier = Supplier(event.details, serial=event.supplier, code=event.code, added=event.date)
    SUPPLIERS.add(tables, supplier)
