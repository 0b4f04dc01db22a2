"""Adding, changing and deleting suppliers."""

from typing import Annotated

from msgspec import UNSET, Meta, UnsetType

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Code, Email, Note, SupplierRef, Text
from stackroom.domain.core.messages import (
    Command,
    Decision,
    Event,
    Names,
    Refusal,
    amended,
    given,
    warned,
)
from stackroom.domain.core.registers import new_serial
from stackroom.domain.core.state import State
from stackroom.domain.deletion import find_to_delete
from stackroom.domain.doubles import likely_double
from stackroom.domain.suppliers.countries import CountryText, country_fields
from stackroom.domain.suppliers.records import (
    SUPPLIERS,
    CountryRef,
    SubscriptionNumber,
    SupplierDetails,
    SupplierKind,
)

SupplierCode = Annotated[Code, Meta(description="The library's code for the supplier.")]
NewSupplierCode = Annotated[
    Code, Meta(description="A new code for the supplier, to replace the present one.")
]
Name = Annotated[
    Text, Meta(description="The supplier's name, as it is printed on orders and letters.")
]
Kind = Annotated[SupplierKind, Meta(description="Whether the supplier is a vendor or a publisher.")]
Address = Annotated[
    Note, Meta(description="The supplier's postal address, without the name or the country.")
]
SupplierEmail = Annotated[Email, Meta(description="The supplier's e-mail address.")]
FileNumber = Annotated[
    Code, Meta(description="The number of the library's file of correspondence with the supplier.")
]
SubscriptionNumbers = Annotated[
    tuple[SubscriptionNumber, ...],
    Meta(
        description="The library's subscription numbers with this supplier, which reminders "
        "quote. One may be limited to a mode of delivery: 'S-1;S-2:air-mail'."
    ),
]


def _checked(details: SupplierDetails) -> SupplierDetails:
    numbers = details.subscription_numbers
    if len({each.delivery for each in numbers}) < len(numbers):
        raise Refusal(
            "invalid",
            f"{details.name} would have two subscription numbers for one mode of delivery; "
            "give each its mode, as in S-2:air-mail, "
            f"or give a journal its own {wording.field('subscription_number')}",
            "subscription_numbers",
        )
    return details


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
    supplier: SupplierCode
    name: Name
    kind: Kind
    address: Address | None = None
    country: CountryText | None = None
    email: SupplierEmail | None = None
    file_number: FileNumber | None = None
    subscription_numbers: SubscriptionNumbers = ()

    def decide(self, state: State) -> Decision:
        SUPPLIERS.check_free(state, self.supplier, self.date)
        country = country_fields(state, self.country, self.date)
        details = _checked(SupplierDetails(**given(self, SupplierDetails, **country)))
        event = SupplierAdded(
            supplier=new_serial(state), code=self.supplier, details=details, date=self.date
        )
        double = likely_double(state, SUPPLIERS, self.name, self.email, "MergeSuppliers")
        return warned(event, double)


class SupplierChanged(Event):
    name = "ChangeSupplier"
    supplier: SupplierRef
    code: str
    details: SupplierDetails
    # Named so that it cannot be deleted on a day when it was still in use.
    former_country: CountryRef | None = None

    def sentence(self, names: Names) -> str:
        return f"Changed the details of {names(self.supplier)}."


class ChangeSupplier(Command):
    """Change a supplier's details or code. Its journals and orders follow."""

    example = "--supplier V1 --subscription-numbers 'S-1001;S-2002:air-mail'"
    supplier: SupplierCode
    new_supplier: NewSupplierCode | None = None
    name: Name | UnsetType = UNSET
    kind: Kind | UnsetType = UNSET
    address: Address | UnsetType | None = UNSET
    country: CountryText | UnsetType | None = UNSET
    email: SupplierEmail | UnsetType | None = UNSET
    file_number: FileNumber | UnsetType | None = UNSET
    subscription_numbers: SubscriptionNumbers | UnsetType | None = UNSET

    def decide(self, state: State) -> SupplierChanged:
        supplier = SUPPLIERS.find_to_change(state, self.supplier, self.date)
        code = SUPPLIERS.recode(state, supplier, self.new_supplier, self.date)
        old = supplier.details
        cleared = {"subscription_numbers": ()} if self.subscription_numbers is None else {}
        country = country_fields(state, self.country, self.date)
        new = _checked(amended(old, self, **country, **cleared))
        former = None if new.country_code == old.country_code else old.country_code
        return SupplierChanged(
            supplier=supplier.serial, code=code, details=new, former_country=former, date=self.date
        )


class SupplierDeleted(Event):
    name = "DeleteSupplier"
    supplier: SupplierRef
    former_country: CountryRef | None = None

    def sentence(self, names: Names) -> str:
        return f"Deleted {names(self.supplier)}."


class DeleteSupplier(Command):
    """Remove a supplier that no journal, order or charge names."""

    example = "--supplier V1"
    supplier: SupplierCode

    def decide(self, state: State) -> SupplierDeleted:
        supplier = find_to_delete(state, SUPPLIERS, self.supplier, self.date)
        return SupplierDeleted(
            supplier=supplier.serial, former_country=supplier.details.country_code, date=self.date
        )
