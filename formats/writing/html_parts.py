"""A table or a chart to put in a page. They use no script and no `style` attribute.

All text is escaped. A page that holds them needs `stylesheet()`.
"""

from collections.abc import Iterator, Sequence
from html import escape
from importlib.resources import files
from itertools import cycle

from stackroom.formats.writing import captions
from stackroom.formats.writing.bars import COLOURS, bars
from stackroom.formats.writing.cells import one_line
from stackroom.formats.writing.columns import SHORT
from stackroom.formats.writing.documents import as_printed
from stackroom.formats.writing.grid import Grid, listing_grid
from stackroom.formats.writing.pieces import Chart, Document
from stackroom.projections.listing import Listing


def stylesheet(name: str = "listing") -> str:
    return files(__package__).joinpath(f"{name}.css").read_text(encoding="utf-8")


def table_html(listing: Listing) -> str:
    listing, _ = as_printed(listing)
    return grid_html(listing_grid(listing)) if listing.rows else f"<p>{captions.NOTHING}</p>"


def chart_html(listing: Listing) -> str:
    """Empty if the report has no chart."""
    return charts_in(as_printed(listing)[1])


def charts_in(printed: Document | Chart | None) -> str:
    pieces = printed.pieces if isinstance(printed, Document) else ()
    parts = (printed, *(block for piece in pieces for block in piece.blocks))
    return "\n".join(figure_html(each) for each in parts if isinstance(each, Chart) and each.labels)


def figure_html(chart: Chart) -> str:
    return "\n".join(_chart(chart))


def grid_html(grid: Grid) -> str:
    classes = [_class(*each) for each in zip(grid.right, grid.columns(), strict=True)]
    openings = [f'<td class="{each}">' if each else "<td>" for each in classes]

    def cells(row: Sequence[str]) -> str:
        return "".join(f"{td}{escape(text)}</td>" for td, text in zip(openings, row, strict=True))

    lines = [f'<table class="listing{"" if any(grid.headings) else " plain"}">']
    if any(grid.headings):
        lines.append("<thead><tr>")
        for heading, right in zip(grid.headings, grid.right, strict=True):
            number = ' class="number"' if right else ""
            lines.append(f'<th scope="col"{number}>{escape(heading)}</th>')
        lines.append("</tr></thead>")
    for group in grid.groups:
        lines.append("<tbody>")
        if group.heading:
            across = f'scope="rowgroup" colspan="{len(classes)}"'
            lines.append(f'<tr class="group"><th {across}>{escape(group.heading)}</th></tr>')
        lines += [*(f"<tr>{cells(row)}</tr>" for row in group.rows), "</tbody>"]
    if grid.totals:  # Not a tfoot, which a browser would print on every page.
        lines.append(f'<tbody><tr class="total">{cells(grid.totals)}</tr></tbody>')
    return "\n".join([*lines, "</table>"])


def _class(right: bool, cells: Sequence[str]) -> str:
    text = "\n".join(cells)
    if right:
        return "number"
    if max(map(len, cells)) <= SHORT * 0.8 and text.count("\n") < len(cells):
        return "short"
    return "long" if max(map(len, text.split()), default=0) > SHORT else ""


def _chart(chart: Chart) -> Iterator[str]:
    """The bars are hidden from screen readers, which have the same figures in the table."""
    yield '<figure class="chart">'
    if chart.title:
        yield f"<figcaption>{escape(one_line(chart.title))}</figcaption>"
    if len(chart.series) > 1:
        yield '<div class="legend" aria-hidden="true">'
        for name, colour in zip(chart.series, cycle(COLOURS)):
            yield f"<span><svg>{_rect(colour, 0, 1)}</svg>{escape(one_line(name))}</span>"
        yield "</div>"
    yield '<div class="bars">'
    for bar in bars(chart):
        drawn = "".join(_rect(COLOURS[n], start, length) for n, start, length in bar.segments)
        yield f'<span>{escape(bar.label)}</span><svg aria-hidden="true">{drawn}</svg>'
        yield f'<span class="number">{bar.total}</span>'
    yield "</div></figure>"


def _rect(colour: str, start: float, length: float) -> str:
    return f'<rect x="{start:.2%}" width="{length:.2%}" height="100%" fill="{colour}"/>'
