"""The library's list of countries. It is optional: any other country is kept as it was typed."""

from typing import Annotated

from msgspec import Meta, UnsetType

from stackroom.domain.core.fields import Code, Day, Text
from stackroom.domain.core.filing import name_key
from stackroom.domain.core.messages import Command, Event, Names
from stackroom.domain.core.registers import new_serial
from stackroom.domain.core.state import State
from stackroom.domain.deletion import find_to_delete
from stackroom.domain.suppliers.records import COUNTRIES, CountryRef

CountryText = Annotated[
    Text, Meta(description="The country's name, or the code that `AddCountry` gave it.")
]
CountryCode = Annotated[Code, Meta(description="The library's code for the country.")]
NewCountryCode = Annotated[
    Code, Meta(description="A new code for the country, to replace the present one.")
]
CountryName = Annotated[
    Text, Meta(description="The country's name, as it is printed in addresses.")
]


def country_fields(
    state: State, typed: str | UnsetType | None, day: Day
) -> dict[str, str | int | None]:
    """What `country` and `country_code` become when a command gives this country."""
    if isinstance(typed, UnsetType):
        return {}
    if typed is None:
        return {"country": None, "country_code": None}
    if COUNTRIES.lookup(state, typed):
        listed = [COUNTRIES.find(state, typed, day)]
    else:
        named = (each for each in COUNTRIES.all(state) if name_key(each.name) == name_key(typed))
        listed = [each for each in named if each.added <= day]
    if listed:
        return {"country": listed[0].name, "country_code": listed[0].serial}
    return {"country": typed, "country_code": None}


class CountryAdded(Event):
    name = "AddCountry"
    country: CountryRef
    code: str
    heading: str

    def sentence(self, names: Names) -> str:
        return f"Added {names(self.country)}."


class AddCountry(Command):
    """Give a country a code, by which journals and suppliers can name it."""

    example = "--country 04 --name Canada"
    country: CountryCode
    name: CountryName

    def decide(self, state: State) -> CountryAdded:
        COUNTRIES.check_free(state, self.country, self.date)
        return CountryAdded(
            country=new_serial(state), code=self.country, heading=self.name, date=self.date
        )


class CountryChanged(Event):
    name = "ChangeCountry"
    country: CountryRef
    code: str
    heading: str

    def sentence(self, names: Names) -> str:
        return f"Set the code and name of a country to {self.code}, {self.heading}."


class ChangeCountry(Command):
    """Change a country's name or code. Its journals and suppliers follow."""

    example = "--country 04 --new-country CA"
    country: CountryCode
    new_country: NewCountryCode | None = None
    name: CountryName | None = None

    def decide(self, state: State) -> CountryChanged:
        country = COUNTRIES.find_to_change(state, self.country, self.date)
        code = COUNTRIES.recode(state, country, self.new_country, self.date)
        return CountryChanged(
            country=country.serial, code=code, heading=self.name or country.name, date=self.date
        )


class CountryDeleted(Event):
    name = "DeleteCountry"
    country: CountryRef

    def sentence(self, names: Names) -> str:
        return f"Deleted {names(self.country)}."


class DeleteCountry(Command):
    """Remove a country that no journal or supplier names."""

    example = "--country 04"
    country: CountryCode

    def decide(self, state: State) -> CountryDeleted:
        country = find_to_delete(state, COUNTRIES, self.country, self.date)
        return CountryDeleted(country=country.serial, date=self.date)
