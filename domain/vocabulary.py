"""Every command and event, found by importing the domain, so that each is declared only once."""

import importlib
import pkgutil
from collections.abc import Iterator
from functools import cache
from types import ModuleType
from typing import TypeVar

from stackroom import domain
from stackroom.domain.messages import Command, Event

T = TypeVar("T")


def modules_in(package: ModuleType) -> list[ModuleType]:
    found = pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
    return [importlib.import_module(module.name) for module in found]


def _descendants(base: type[T]) -> Iterator[type[T]]:
    for each in base.__subclasses__():
        yield each
        yield from _descendants(each)


def imported_commands() -> dict[str, type[Command]]:
    """A class with no `example` of its own only lends fields to others."""
    return {each.__name__: each for each in _descendants(Command) if "example" in vars(each)}


def imported_events() -> dict[str, type[Event]]:
    named = ((vars(each).get("name"), each) for each in _descendants(Event))
    return {name: each for name, each in named if isinstance(name, str)}


@cache
def import_all() -> None:
    modules_in(domain)


@cache
def commands() -> dict[str, type[Command]]:
    import_all()
    return dict(sorted(imported_commands().items()))


@cache
def events() -> dict[str, type[Event]]:
    import_all()
    return dict(sorted(imported_events().items()))
