"""Where a chart's bars lie, as fractions of its width."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from stackroom.formats.writing.cells import one_line
from stackroom.formats.writing.pieces import Chart

# Each differs in lightness from the next, so that they can be told apart in black and white.
COLOURS = ("#1f4e79", "#6fa8d6", "#b8651b", "#d9d4c7", "#3d7a55", "#e8c15a")


class Segment(NamedTuple):
    series: int
    start: float
    length: float


class Bar(NamedTuple):
    label: str
    segments: list[Segment]
    total: str


def bars(chart: Chart) -> Iterator[Bar]:
    """Negative values run left from zero."""
    rows = [[Decimal(each) for each in row] for row in zip(*chart.series.values(), strict=True)]
    least = min((sum(each for each in row if each < 0) for row in rows), default=0)
    most = max((sum(each for each in row if each > 0) for row in rows), default=0)
    span = float(most - least) or 1.0
    for label, row in zip(chart.labels, rows, strict=True):
        left = right = -float(least) / span
        segments = []
        for series, value in enumerate(row):
            length = abs(float(value)) / span
            if value > 0:
                segments.append(Segment(series % len(COLOURS), right, length))
                right += length
            elif value < 0:
                left -= length
                segments.append(Segment(series % len(COLOURS), left, length))
        yield Bar(one_line(label), segments, f"{sum(row, Decimal()):f}")
