"""Sharing a page's width among a grid's columns."""

from itertools import pairwise
from typing import NamedTuple

from stackroom.formats.writing.grid import Grid
from stackroom.formats.writing.widths import Measure, share_out

SHORT = 20  # Characters. A date, a sum or a name this short is not broken to make room for prose.


class Needs(NamedTuple):
    """Each column's width, from ample to the least that can be read."""

    widest: list[float]
    usual: list[
        float
    ]  # Enough for nine cells in ten, so that one long cell does not set the width.
    short: list[float]
    words: list[float]  # Only words stay whole.

    def within(self, room: float) -> list[float]:
        if sum(self.widest) <= room:
            return self.widest
        for wanted, least in pairwise(self):
            if sum(least) <= room:
                return share_out(wanted, least, room)
        return share_out(self.words, [0.0] * len(self.words), room)


def needs_of(grid: Grid, measure: Measure) -> Needs:
    needs, limit = Needs([], [], [], []), measure("0" * SHORT)
    for heading, cells in zip(grid.headings, grid.columns(), strict=True):
        text = "\n".join(cells)
        sizes = sorted(map(measure, filter(None, text.split("\n")))) or [0]
        words = set(" ".join(set(cells)).split()) or {"0"}
        most = max(map(len, words))
        longest = max(each for each in words if len(each) == most)
        word = max([min(measure(longest), limit), *map(measure, heading.split())])
        short = max(word, sizes[-1] if sizes[-1] <= limit else min(_usual(sizes), limit))
        needs.words.append(word)
        needs.short.append(short)
        needs.usual.append(max(short, _usual(sizes)))
        needs.widest.append(max(short, sizes[-1], measure(heading)))
    return needs


def _usual(sizes: list[float]) -> float:
    return sizes[len(sizes) * 9 // 10]
