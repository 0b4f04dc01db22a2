"""The blocks of a letter, slip or card, as strips."""

import dataclasses
from collections.abc import Iterable, Iterator, Sequence

from msgspec.structs import replace

from stackroom.formats.writing import barcode, pieces
from stackroom.formats.writing.cells import one_line, printable
from stackroom.formats.writing.grid import grid_of
from stackroom.formats.writing.pdf.frame import Frame
from stackroom.formats.writing.pdf.marks import (
    LEADING,
    Box,
    Mark,
    Strip,
    Style,
    Words,
    moved,
    stacked,
)
from stackroom.formats.writing.pdf.tables import chart_strips, grid_strips

# Within the window of both a No. 10 and a DL envelope, when the sheet is folded in three.
WINDOW_TOP, WINDOW_WIDTH, WINDOW_HEIGHT = 158.0, 220.0, 70.0
# A barcode's narrowest bar: four dots at 300 to the inch, and the least that scanners read.
MODULE, LEAST_MODULE = 0.96, 0.48


def block_strips(blocks: Sequence[pieces.Block], frame: Frame) -> list[Strip]:
    return [strip for block in blocks for strip in _strips(block, frame)]


def _strips(block: pieces.Block, frame: Frame) -> Iterable[Strip]:
    match block:
        case pieces.Text():
            return _text(block, frame)
        case pieces.Lines():
            return _typed(block, frame)
        case pieces.Fields() | pieces.PieceTable():
            return grid_strips(grid_of(block), frame)
        case pieces.Ticks():
            return _ticks(block, frame)
        case pieces.Barcode():
            return _barcode(block, frame)
        case pieces.Beside():
            return _beside(block, frame)
        case pieces.Gap():
            return [Strip(block.lines * frame.type_size * LEADING, keep=True)]
        case pieces.Rule():
            return [Strip(frame.type_size * 0.7, [Box(0, frame.type_size * 0.3, frame.width, 0.6)])]
        case pieces.Chart():
            return _unbroken(list(chart_strips(block, frame)), frame)
        case pieces.Window():
            return [_window(block, frame)]


def _unbroken(strips: list[Strip], frame: Frame) -> list[Strip]:
    """Kept on one page, unless that would leave much of the page before empty."""
    whole = stacked(strips)
    return [whole] if whole.height < frame.height / 2 else strips


def _text(block: pieces.Text, frame: Frame) -> list[Strip]:
    if not block.text:
        return []
    style = Style(frame.type_size * block.scale, "bold" if block.bold else "regular", block.align)
    digit = frame.setter.measure(style)("0")
    strips = frame.text(
        printable(block.text), style, block.indent * digit, block.hanging * digit, block.max_lines
    )
    # Bold text is a heading, and stays with what follows it.
    return [replace(strip, keep=True) for strip in strips] if block.bold else strips


def _typed(block: pieces.Lines, frame: Frame) -> list[Strip]:
    lines = [printable(line).replace("\n", " ").rstrip() for line in block.lines]
    unit = Style(1, "mono", leading=1.2)
    widest = max(map(frame.setter.measure(unit), ["0" * max(block.columns, 1), *lines]))
    tallest = frame.height / (unit.pitch * max(len(lines), 1))
    size = min(frame.type_size * 0.9, frame.width / widest, max(tallest, frame.type_size / 2))
    style = replace(unit, size=size)
    return [Strip(style.pitch, [Words(0, 0, frame.width, line, style)]) for line in lines]


def _ticks(block: pieces.Ticks, frame: Frame) -> Iterator[Strip]:
    each, side = frame.width / block.across, frame.type_size * 0.8
    cell, style = dataclasses.replace(frame, width=each), Style(frame.type_size)
    top, line = (style.pitch - side) / 2, 0.6
    square = [
        *(Box(0, y, side, line) for y in (top, top + side - line)),
        *(Box(x, top, line, side) for x in (0, side - line)),
    ]
    for first in range(0, len(block.labels), block.across):
        marks: list[Mark] = []
        height = 0.0
        for place, label in enumerate(block.labels[first : first + block.across]):
            words = stacked(cell.text(one_line(label), style, indent=side * 1.6))
            marks += moved([*square, *words.marks], place * each, 0)
            height = max(height, words.height)
        yield Strip(height + side / 4, marks)


def _barcode(block: pieces.Barcode, frame: Frame) -> list[Strip]:
    value, size = one_line(block.value), min(frame.type_size, 9)
    if barcode.can_encode(value):
        bars, modules = barcode.encode(value)
        module = min(MODULE, frame.width / modules)
        if module >= LEAST_MODULE:
            left = (frame.width - modules * module) / 2
            marks: list[Mark] = [
                Box(left + at * module, 2, n * module, block.height) for at, n in bars
            ]
            style = Style(size, align="center")
            marks.append(Words(0, block.height + 2, frame.width, value, style))
            return [Strip(block.height + 2 + style.pitch, marks)]
    frame.setter.without_bars.append(value)
    return frame.text(value, Style(size))


def _beside(block: pieces.Beside, frame: Frame) -> list[Strip]:
    start = frame.width * block.share
    left = block_strips(block.left, dataclasses.replace(frame, width=start - frame.type_size / 2))
    right = block_strips(block.right, dataclasses.replace(frame, width=frame.width - start))
    one, other = stacked(left), stacked(right)
    height = max(one.height, other.height)
    if height > frame.height:  # It could not be split between pages.
        return block_strips([*block.left, *block.right], frame)
    return [Strip(height, [*one.marks, *moved(other.marks, start, 0)])]


def _window(block: pieces.Window, frame: Frame) -> Strip:
    """The type shrinks until the whole address shows."""
    pane = dataclasses.replace(frame, width=min(WINDOW_WIDTH, frame.width))
    for size in (frame.type_size, 10, 9, 8, 7):
        address = stacked(pane.text(printable(block.address), Style(size, leading=1.2)))
        if address.height <= WINDOW_HEIGHT:
            break
    return Strip(max(address.height, WINDOW_HEIGHT) + 24, address.marks, top=WINDOW_TOP)
