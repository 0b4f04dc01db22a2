"""How a projection is declared."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeAlias, TypeVar

from stackroom.domain.messages import Event
from stackroom.domain.state import Tables
from stackroom.projections.sources import import_mentioning

E = TypeVar("E", bound=Event)
Step: TypeAlias = Callable[[E, Tables], None]


class Projection:
    """Steps from events to rows. A step never refuses and never decides.

    It should read no row that an event of a later date may have written; see `fold.TANGLES`.
    """

    def __init__(self) -> None:
        self.steps: list[tuple[type[Event], Step[Any]]] = []

    def on(self, event: type[E]) -> Callable[[Step[E]], Step[E]]:
        """Apply the decorated function to events of this class and its subclasses."""

        def register(step: Step[E]) -> Step[E]:
            self.steps.append((event, step))
            return step

        return register


@cache
def steps_for(event: type[Event]) -> list[Step[Any]]:
    """In the order of their modules' names. A module must name a class to have a step for it."""
    classes = (each.__name__ for each in event.__mro__ if issubclass(each, Event))
    return [
        step
        for module in import_mentioning("projections/subjects", *classes)
        for handled, step in module.projection.steps
        if issubclass(event, handled)
    ]
