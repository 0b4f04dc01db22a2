"""What is put on a page. Lengths are in points, from the top left."""

from collections.abc import Iterable, Sequence
from typing import Literal, TypeAlias

from msgspec import Struct
from msgspec.structs import replace

from stackroom.formats.writing.pieces import Align

Face: TypeAlias = Literal["regular", "bold", "mono"]

BLACK, GREY, FAINT = "#000000", "#555555", "#c8c8c8"
LEADING = 1.3  # From one line to the next, in type sizes.


class Style(Struct, frozen=True, array_like=True):
    size: float
    face: Face = "regular"
    align: Align = "left"
    colour: str = BLACK
    leading: float = LEADING

    @property
    def pitch(self) -> float:
        return self.size * self.leading


class Words(Struct, frozen=True, array_like=True):
    """A line of text, aligned within `width`."""

    x: float
    y: float
    width: float
    text: str
    style: Style


class Box(Struct, frozen=True, array_like=True):
    """A filled rectangle: a rule, a bar, or one side of a tick box."""

    x: float
    y: float
    width: float
    height: float
    colour: str = BLACK


Mark: TypeAlias = Words | Box


class Strip(Struct, frozen=True):
    """A band across the page that is never split, such as one line."""

    height: float
    marks: Sequence[Mark] = ()
    keep: bool = False  # On the same page as the next, if that can be.
    headings: Sequence["Strip"] = ()  # Repeated above it if it opens a page.
    top: float = 0  # It comes no higher on the page than this.


class Page(Struct, frozen=True):
    width: float
    height: float
    marks: list[Mark]


def moved(marks: Iterable[Mark], right: float, down: float) -> list[Mark]:
    return [replace(mark, x=mark.x + right, y=mark.y + down) for mark in marks]


def stacked(strips: Iterable[Strip]) -> Strip:
    marks: list[Mark] = []
    height = 0.0
    for strip in strips:
        marks += moved(strip.marks, 0, height)
        height += strip.height
    return Strip(height, marks)
