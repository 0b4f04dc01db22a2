"""The other library systems whose exports are known, and choosing among their layouts.

A layout says where one system puts things in one kind of export: see `imports/item_layouts.py`.
It is followed only if the user names the system, since another may use the same names otherwise.
"""

from collections.abc import Callable, Iterable
from typing import Protocol, TypeVar

from stackroom.domain.core import wording
from stackroom.formats.reading.input_file import SYSTEMS, InputFile, System


class SystemLayout(Protocol):
    @property
    def system(self) -> System | None: ...


L = TypeVar("L", bound=SystemLayout)


def layout_for(source: InputFile, layouts: Iterable[L], fits: Callable[[L], bool]) -> L | None:
    """The first layout of the named system that fits. If only another's does, warn of that."""
    fitting = [layout for layout in layouts if layout.system and fits(layout)]
    for layout in fitting:
        if layout.system == source.hints.system:
            return layout
    if fitting and (system := fitting[0].system):
        source.warn(
            f"this looks like an export from {SYSTEMS[system]}; to have each of its copies taken "
            f"with its own call number, and as lost or withdrawn if it is, give "
            + wording.option("system", system),
            "system",
        )
    return None
