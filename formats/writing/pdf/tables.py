"""A grid or a chart, as strips."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, cycle, zip_longest

from msgspec.structs import replace

from stackroom.formats.writing.bars import COLOURS, bars
from stackroom.formats.writing.cells import one_line
from stackroom.formats.writing.columns import Needs, needs_of
from stackroom.formats.writing.grid import Grid
from stackroom.formats.writing.pdf.frame import SLACK, Frame
from stackroom.formats.writing.pdf.marks import FAINT, Box, Face, Mark, Strip, Style, Words
from stackroom.formats.writing.pdf.typesetter import Typesetter
from stackroom.formats.writing.pieces import Chart
from stackroom.formats.writing.widths import shorten, wrap

GUTTER = 1.1  # In type sizes.
SMALLEST_TYPE = 5.5
TABLE_LEADING = 1.4


def grid_needs(grid: Grid, setter: Typesetter) -> Needs:
    """In type sizes, with room for the headings and totals to be bold."""
    setter.learn("".join(map("".join, grid.columns())))
    regular, bold = setter.measure(Style(1)), setter.measure(Style(1, "bold"))
    heavy = {*grid.headings, *grid.totals, *" ".join([*grid.headings, *grid.totals]).split()}
    return needs_of(grid, lambda text: bold(text) if text in heavy else regular(text))


def gutters(grid: Grid) -> float:
    return GUTTER * (len(grid.headings) - 1)


class _Columns:
    """The type shrinks before a word is broken. A table with headings fills the width."""

    def __init__(self, grid: Grid, frame: Frame, needs: Needs) -> None:
        fitting = frame.width / (sum(needs.words) + gutters(grid) + SLACK)
        floor = SMALLEST_TYPE if any(grid.headings) else frame.type_size
        self.size = min(frame.type_size, max(fitting, floor))
        self.widths = [e * self.size for e in needs.within(frame.width / self.size - gutters(grid))]
        spare = frame.width - sum(self.widths) - gutters(grid) * self.size
        if any(grid.headings) or any(grid.right):
            weight = sum(each**2 for each in self.widths)  # Most goes to the columns of prose.
            self.widths = [each + spare * each**2 / weight for each in self.widths]
        self.starts = [0.0, *accumulate(each + GUTTER * self.size for each in self.widths[:-1])]
        self.pitch = self.size * TABLE_LEADING
        faces: tuple[Face, ...] = ("regular", "bold")
        self._measures = {face: frame.setter.measure(Style(self.size, face)) for face in faces}
        self._styles = {
            face: [
                Style(self.size, face, "right" if right else "left", leading=TABLE_LEADING)
                for right in grid.right
            ]
            for face in faces
        }

    def row(
        self, cells: Sequence[str], face: Face, under: Sequence[Box], headings: Sequence[Strip] = ()
    ) -> list[Strip]:
        measure = self._measures[face]
        wrapped = (wrap(c, w + SLACK, measure) for c, w in zip(cells, self.widths, strict=True))
        lines: list[list[Mark]] = [
            [
                Words(start, 0, width, part, style)
                for start, width, part, style in zip(
                    self.starts, self.widths, parts, self._styles[face], strict=True
                )
                if part
            ]
            for parts in zip_longest(*wrapped)
        ]
        lines[-1] += under
        return [Strip(self.pitch, line, line is not lines[-1], headings) for line in lines]


def grid_strips(grid: Grid, frame: Frame, needs: Needs | None = None) -> Iterator[Strip]:
    columns = _Columns(grid, frame, needs or grid_needs(grid, frame.setter))
    rule = Box(0, columns.pitch - 0.3, frame.width, 0.6)
    hairline = [Box(0, columns.pitch - 0.1, frame.width, 0.25, FAINT)] * any(grid.headings)
    headings = columns.row(grid.headings, "bold", [rule]) if any(grid.headings) else []
    yield from (replace(strip, keep=True) for strip in headings)
    for group in grid.groups:
        repeated = headings
        if group.heading:
            style = Style(columns.size * 1.1, "bold", leading=TABLE_LEADING / 1.1)
            title = [Strip(columns.pitch / 2), *frame.text(group.heading, style)]
            yield from (replace(strip, keep=True, headings=headings) for strip in title)
            repeated = [*headings, *frame.text(f"{group.heading} (continued)", style)]
        for row in group.rows:
            yield from columns.row(row, "regular", hairline, repeated)
    if grid.totals:
        yield Strip(0, [replace(rule, y=-0.3)], True, headings)
        yield from columns.row(grid.totals, "bold", [], headings)


def chart_strips(chart: Chart, frame: Frame) -> Iterator[Strip]:
    style = Style(frame.type_size, leading=1.6)
    measure, drawn = frame.setter.measure(style), list(bars(chart))
    if not drawn:
        return
    if chart.title:
        yield from frame.text(one_line(chart.title), replace(style, face="bold"))
    if len(chart.series) > 1:
        yield from _legend(chart, frame, style)
    labels = min(max(measure(bar.label) for bar in drawn), frame.width / 3) + SLACK
    left = labels + style.size
    room = frame.width - left - max(measure(bar.total) for bar in drawn) - style.size
    for bar in drawn:
        (label,) = shorten(wrap(bar.label, labels, measure), 1, labels, measure)
        marks: list[Mark] = [
            Box(left + start * room, style.size * 0.25, length * room, style.size * 1.1, COLOURS[n])
            for n, start, length in bar.segments
        ]
        marks.append(Words(0, 0, labels, label, style))
        marks.append(Words(0, 0, frame.width, bar.total, replace(style, align="right")))
        yield Strip(style.pitch, marks)
    yield Strip(style.pitch)


def _legend(chart: Chart, frame: Frame, style: Style) -> Iterator[Strip]:
    marks: list[Mark] = []
    at, side = 0.0, style.size * 0.8
    for name, colour in zip(map(one_line, chart.series), cycle(COLOURS)):
        width = frame.setter.measure(style)(name) + 3.5 * side
        if marks and at + width > frame.width:
            yield Strip(style.pitch, marks, keep=True)
            marks, at = [], 0
        marks += [Box(at, side / 2, side, side, colour), Words(at + 1.5 * side, 0, 0, name, style)]
        at += width
    yield Strip(style.pitch * 1.2, marks, keep=True)
