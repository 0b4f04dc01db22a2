"""A vendor or publisher, and a country."""

from typing import Annotated, Literal, Protocol

from stackroom.domain.core.fields import Code, serial_of
from stackroom.domain.core.registers import Record, Register
from stackroom.domain.core.state import State, Value

CountryRef = Annotated[int, serial_of("country")]
SupplierKind = Literal["vendor", "publisher"]
Delivery = Literal[
    "air-mail", "sea-mail", "air-freight", "accelerated-surface", "post", "courier", "online"
]


class NamedRecord(Record):
    """A code with a name, under which other records are listed."""

    name: str

    @property
    def label(self) -> str:
        return self.name


class Country(NamedRecord):
    pass


class SubscriptionNumber(Value):
    """What a supplier knows the library by: for one mode of delivery, or for all."""

    number: Code
    delivery: Delivery | None = None


class SupplierDetails(Value):
    name: str
    kind: SupplierKind
    address: str | None = None
    country: str | None = None
    email: str | None = None
    country_code: CountryRef | None = None
    file_number: str | None = None
    subscription_numbers: tuple[SubscriptionNumber, ...] = ()

    def subscription_number(self, delivery: Delivery | None) -> str | None:
        numbers = {each.delivery: each.number for each in self.subscription_numbers}
        return numbers.get(delivery) or numbers.get(None)


class Supplier(Record):
    details: SupplierDetails

    @property
    def label(self) -> str:
        return self.details.name


COUNTRIES = Register("country", Country, "AddCountry")
SUPPLIERS = Register("supplier", Supplier, "AddSupplier")


class Located(Protocol):
    """`country` is as it was named when entered; `country_code` is set if it is on the list."""

    @property
    def country(self) -> str | None: ...
    @property
    def country_code(self) -> int | None: ...


def country_name(state: State, details: Located) -> str | None:
    if details.country_code:
        return COUNTRIES.get(state, details.country_code).name
    return details.country


def postal_address(state: State, supplier: Supplier) -> tuple[str, ...]:
    """The name, the lines of the address and the country."""
    details = supplier.details
    lines = (details.name, *(details.address or "").splitlines(), country_name(state, details))
    return tuple(line for line in lines if line)
