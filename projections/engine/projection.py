"""How a projection is declared."""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

from stackroom.domain.core.messages import Event
from stackroom.domain.core.state import Tables

E = TypeVar("E", bound=Event)
Step: TypeAlias = Callable[[E, Tables], None]


class Projection:
    """Steps from events to rows. A step never refuses and never decides.

    It should read no row that an event of a later date may have written; see `DAYS_NEEDING_REPLAY`.
    """

    def __init__(self) -> None:
        self.steps: list[tuple[type[Event], Step[Any]]] = []

    def on(self, event: type[E]) -> Callable[[Step[E]], Step[E]]:
        """Apply the decorated function to events of this class and its subclasses."""

        def register(step: Step[E]) -> Step[E]:
            self.steps.append((event, step))
            return step

        return register
