"""A line of the dispatch table, whose classes are imported when they are first needed."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from importlib import import_module
from typing import Any, TypeVar

from stackroom.domain.core.messages import Command, Event

T = TypeVar("T")


class Route:
    """`module` is under `domain`. An event that is Stackroom's `own` has no command."""

    def __init__(
        self, name: str, module: str, event: str, *projections: str, own: bool = False
    ) -> None:
        self.name, self.projections, self.own = name, projections, own
        self._module, self._event = module, event

    @cached_property
    def command(self) -> type[Command]:
        command: type[Command] = self._imported(self.name)
        return command

    @cached_property
    def event(self) -> type[Event]:
        event: type[Event] = self._imported(self._event)
        return event

    def _imported(self, name: str) -> Any:
        return getattr(import_module(f"stackroom.domain.{self._module}"), name)


class LazyMapping(Mapping[str, T]):
    """Its keys are known from the start, and each value is loaded when it is asked for."""

    def __init__(self, keys: Iterable[str], load: Callable[[str], T]) -> None:
        self._keys, self._load = dict.fromkeys(keys), load

    def __getitem__(self, key: str) -> T:
        if key not in self._keys:
            raise KeyError(key)
        return self._load(key)

    def __contains__(self, key: object) -> bool:
        return key in self._keys

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)
