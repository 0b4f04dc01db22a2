"""A vendor or publisher."""

from typing import Literal

from stackroom.domain.registers import Record, Register
from stackroom.domain.state import Value

SupplierKind = Literal["vendor", "publisher"]


class SupplierDetails(Value):
    name: str
    kind: SupplierKind
    address: str | None = None
    country: str | None = None
    email: str | None = None


class Supplier(Record):
    details: SupplierDetails

    @property
    def label(self) -> str:
        return self.details.name


SUPPLIERS = Register("supplier", Supplier, "AddSupplier")
