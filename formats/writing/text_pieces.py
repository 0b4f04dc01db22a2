"""Letters, slips and cards as plain text."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from stackroom.formats.writing import pieces
from stackroom.formats.writing.bars import bars
from stackroom.formats.writing.cells import one_line, printable
from stackroom.formats.writing.grid import grid_of
from stackroom.formats.writing.text_grid import grid_lines
from stackroom.formats.writing.widths import pad, shorten, width, wrap

LETTER_COLUMNS = 72


def document_lines(document: pieces.Document) -> Iterator[str]:
    columns = document.stock.columns if document.stock else LETTER_COLUMNS
    for number, piece in enumerate(document.pieces):
        if number:
            yield from ("", ("- " * columns)[:columns].rstrip(), "")
        if piece.back and piece.to:
            yield from block_lines([pieces.Window(piece.to.postal)], columns)[1:]
        yield from block_lines(piece.blocks, columns)


def block_lines(blocks: Sequence[pieces.Block], columns: int) -> list[str]:
    return [line.rstrip() for block in blocks for line in _lines(block, columns)]


def _lines(block: pieces.Block, columns: int) -> list[str]:
    match block:
        case pieces.Text():
            return _text(block, columns)
        case pieces.Lines():
            return [printable(line) for line in block.lines]
        case pieces.Fields() | pieces.PieceTable():
            return list(grid_lines(grid_of(block), columns))
        case pieces.Ticks():
            return list(_ticks(block, columns))
        case pieces.Barcode():
            return [f"||| {one_line(block.value)} |||"]
        case pieces.Beside():
            left = max(1, round(columns * block.share))
            sides = block_lines(block.left, left - 1), block_lines(block.right, columns - left)
            return _side_by_side(sides, left)
        case pieces.Gap():
            return [""] * int(block.lines + 0.5)
        case pieces.Chart():
            return list(_chart(block, columns))
        case pieces.Rule():
            return ["-" * columns]
        case pieces.Window():
            return ["", *wrap(printable(block.address), columns), ""]


def _text(block: pieces.Text, columns: int) -> list[str]:
    if not block.text:
        return []
    room = columns - block.indent
    lines = [
        " " * (block.hanging if number else 0) + line
        for paragraph in printable(block.text).split("\n")
        for number, line in enumerate(wrap(paragraph, room, hanging=block.hanging))
    ]
    kept = shorten(lines, block.max_lines, room)
    return [" " * block.indent + pad(line, room, block.align) for line in kept]


def _chart(chart: pieces.Chart, columns: int) -> Iterator[str]:
    yield from _text(pieces.Text(chart.title), columns)
    for bar in bars(chart):
        drawn = "#" * round(sum(each.length for each in bar.segments) * columns / 2)
        yield f"{pad(bar.label, columns // 4)} {pad(bar.total, 12, 'right')} {drawn}"


def _ticks(block: pieces.Ticks, columns: int) -> Iterator[str]:
    each = columns // block.across
    for first in range(0, len(block.labels), block.across):
        labels = block.labels[first : first + block.across]
        boxes = (pieces.Text(f"[ ] {one_line(label)}", hanging=4) for label in labels)
        yield from _side_by_side([_text(box, each - 1) for box in boxes], each)


def _side_by_side(sides: Sequence[list[str]], each: int) -> list[str]:
    return [
        "".join(pad(part, max(each, width(part) + 1)) for part in parts)
        for parts in zip_longest(*sides, fillvalue="")
    ]
