"""Letters, slips and cards as HTML."""

from collections.abc import Sequence
from html import escape

from stackroom.formats.writing import barcode, pieces
from stackroom.formats.writing.cells import one_line, printable
from stackroom.formats.writing.grid import grid_of
from stackroom.formats.writing.html_parts import figure_html, grid_html
from stackroom.formats.writing.widths import width

_TYPED_CHARACTER = 0.61  # Its width, in type sizes.


def piece_html(piece: pieces.Piece, stock: pieces.Stock | None, reference: str) -> str:
    body = _blocks(piece.blocks, stock)
    if piece.back and piece.to:
        body = _blocks([pieces.Text(piece.to.postal), pieces.Gap()], stock) + body
    body += reference and f"<footer>{escape(reference)}</footer>"
    if stock is None:
        return f'<article class="piece">\n{body}\n</article>'
    size = f"width:{stock.width:g}pt;min-height:{stock.height:g}pt;padding:{stock.margin:g}pt"
    style = f"{size};font-size:{stock.type_size * 0.9:g}pt"
    return f'<article class="piece small" style="{style}">\n{body}\n</article>'


def _blocks(blocks: Sequence[pieces.Block], stock: pieces.Stock | None) -> str:
    return "\n".join(_block(block, stock) for block in blocks)


def _block(block: pieces.Block, stock: pieces.Stock | None) -> str:
    match block:
        case pieces.Text():
            return _text(block)
        case pieces.Lines():
            return _typed(block, stock)
        case pieces.Fields() | pieces.PieceTable():
            return grid_html(grid_of(block))
        case pieces.Ticks():
            boxes = [f"<p>☐ {escape(one_line(label))}</p>" for label in block.labels]
            return _columns(boxes, [1] * block.across)
        case pieces.Barcode():
            return _barcode(block)
        case pieces.Beside():
            sides = [f"<div>{_blocks(side, stock)}</div>" for side in (block.left, block.right)]
            return _columns(sides, [block.share, 1 - block.share])
        case pieces.Gap():
            return f'<div style="height:{block.lines * 1.3:g}em"></div>'
        case pieces.Chart():
            return figure_html(block)
        case pieces.Rule():
            return "<hr>"
        case pieces.Window():
            return f'<p class="window">{escape(printable(block.address))}</p>'


def _text(block: pieces.Text) -> str:
    if not block.text:
        return ""
    clamp = "display:-webkit-box;-webkit-box-orient:vertical;overflow:hidden;-webkit-line-clamp"
    rules = (
        block.bold and "font-weight:bold",
        block.scale != 1 and f"font-size:{block.scale:g}em",
        block.align != "left" and f"text-align:{block.align}",
        block.indent + block.hanging and f"padding-left:{block.indent + block.hanging}ch",
        block.hanging and f"text-indent:-{block.hanging}ch",
        block.max_lines and f"{clamp}:{block.max_lines}",
    )
    style = ";".join(str(rule) for rule in rules if rule)
    opening = f'<p style="{style}">' if style else "<p>"
    return f"{opening}{escape(printable(block.text))}</p>"


def _typed(block: pieces.Lines, stock: pieces.Stock | None) -> str:
    lines = [printable(line).rstrip() for line in block.lines]
    size = 9.0
    if stock:
        columns = max([block.columns, 1, *map(width, lines)])
        room = stock.width - 2 * stock.margin
        size = min(stock.type_size * 0.9, room / (columns * _TYPED_CHARACTER))
    return "\n".join([f'<pre style="font-size:{size:.2f}pt">', *map(escape, lines), "</pre>"])


def _columns(parts: Sequence[str], shares: Sequence[float]) -> str:
    template = " ".join(f"minmax(0,{share:g}fr)" for share in shares)
    return f'<div class="columns" style="grid-template-columns:{template}">{"".join(parts)}</div>'


def _barcode(block: pieces.Barcode) -> str:
    value = one_line(block.value)
    if not barcode.can_encode(value):
        return f"<p>{escape(value)}</p>"
    bars, modules = barcode.encode(value)
    path = "".join(f"M{start} 0h{wide}v1h-{wide}z" for start, wide in bars)
    size = f'width="{modules}pt" height="{block.height:g}pt" viewBox="0 0 {modules} 1"'
    drawn = f'<svg {size} preserveAspectRatio="none" aria-hidden="true"><path d="{path}"/></svg>'
    return f'<div class="barcode">{drawn}{escape(value)}</div>'
