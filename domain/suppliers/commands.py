"""Adding suppliers."""

from stackroom.domain.fields import Code, Email, Note, SupplierRef, Text
from stackroom.domain.messages import Command, Event, Names, given
from stackroom.domain.registers import new_serial
from stackroom.domain.state import State
from stackroom.domain.suppliers.records import SUPPLIERS, SupplierDetails, SupplierKind


class SupplierAdded(Event):
    name = "AddSupplier"
    supplier: SupplierRef
    code: str
    details: SupplierDetails

    def sentence(self, names: Names) -> str:
        return f"Added {names(self.supplier)} as a {self.details.kind}."


class AddSupplier(Command):
    """Register a vendor or a publisher."""

    example = "--supplier V1 --name 'Example Books' --kind vendor"
    supplier: Code
    name: Text
    kind: SupplierKind
    address: Note | None = None
    country: Text | None = None
    email: Email | None = None

    def decide(self, state: State) -> SupplierAdded:
        SUPPLIERS.check_free(state, self.supplier, self.date)
        details = SupplierDetails(**given(self, SupplierDetails))
        return SupplierAdded(new_serial(state), self.supplier, details, date=self.date)
