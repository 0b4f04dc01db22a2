"""PDF. The same listing gives the same bytes, so that a letter can be reprinted exactly."""

import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from stackroom.formats.writing import captions
from stackroom.formats.writing.cells import one_line
from stackroom.formats.writing.documents import as_printed
from stackroom.formats.writing.grid import listing_grid
from stackroom.formats.writing.pdf.blocks import block_strips
from stackroom.formats.writing.pdf.frame import Frame
from stackroom.formats.writing.pdf.marks import GREY, Mark, Page, Strip, Style, Words
from stackroom.formats.writing.pdf.sheets import imposed, sheet_for, stock_on
from stackroom.formats.writing.pdf.tables import chart_strips, grid_needs, grid_strips, gutters
from stackroom.formats.writing.pdf.typesetter import Typesetter
from stackroom.formats.writing.pieces import INCH, Chart, Document, Piece, Stock
from stackroom.formats.writing.setup import EXACT, PAPERS, Setup
from stackroom.formats.writing.widths import shorten, wrap
from stackroom.projections.listing import Listing

TABLE_MARGIN, TABLE_TYPE = 0.6 * INCH, 9.5
LETTER_MARGIN, LETTER_TYPE = 1 * INCH, 11.0
# The paper is turned when the usual row is this many times the width of an upright page.
TOO_WIDE = 1.15


def render(listing: Listing, setup: Setup) -> bytes:
    listing, document = as_printed(listing)
    setter = Typesetter()
    if not isinstance(document, Document) or not document.pieces:
        chart = document if isinstance(document, Chart) else None
        pages = list(_table(listing, chart, setter, setup))
    elif document.stock:
        pages = _small_pieces(listing, document, document.stock, setter, setup)
    else:
        pages = list(_letters(listing, document, setter, setup))
    for warning in _warnings(setter):
        setup.warn(warning)
    title, library = one_line(listing.title), one_line(listing.library)
    keywords = ", ".join(
        filter(None, (captions.reference(listing), *captions.proof_key(listing)[:1]))
    )
    return setter.pdf(pages, title, library, keywords)


def _table(
    listing: Listing, chart: Chart | None, setter: Typesetter, setup: Setup
) -> Iterator[Page]:
    grid = listing_grid(listing)
    needs = grid_needs(grid, setter)
    width, height = PAPERS[setup.office_paper()]
    room = (width - 2 * TABLE_MARGIN) / TABLE_TYPE - gutters(grid)
    if listing.rows and (sum(needs.usual) > room * TOO_WIDE or sum(needs.short) > room):
        width, height = height, width
    frame = _frame(setter, Stock(width, height, TABLE_MARGIN, TABLE_TYPE))
    under_title = filter(None, (captions.subtitle(listing), captions.choices(listing)))
    strips = chain(
        frame.text(one_line(listing.title), Style(17, "bold")),
        *(frame.text(line, Style(10, colour=GREY)) for line in under_title),
        [Strip(10)],
        chart_strips(chart, frame) if chart else (),
        grid_strips(grid, frame, needs)
        if listing.rows
        else frame.text(captions.NOTHING, Style(LETTER_TYPE)),
    )
    pages = frame.filled(strips)
    for number, marks in enumerate(pages, 1):
        foot = _foot(frame, captions.footer(listing), _page_of(listing, number, len(pages)))
        yield Page(width, height, marks + foot)


def _letters(
    listing: Listing, document: Document, setter: Typesetter, setup: Setup
) -> Iterator[Page]:
    """Each has its own page numbers. One for the post does not carry the report's name or date."""
    paper = Stock(*PAPERS[setup.office_paper()], LETTER_MARGIN, LETTER_TYPE)
    frame = _frame(setter, paper)
    for piece in document.pieces:
        pages = frame.filled(block_strips(piece.blocks, frame))
        for number, marks in enumerate(pages, 1):
            if piece.to and len(pages) == 1:
                foot = _foot(frame, "", captions.reference(listing))
            else:
                whose = piece.to and one_line(f"{piece.to.name}: {piece.subject}")
                counted = _page_of(listing, number, len(pages))
                foot = _foot(frame, whose or captions.footer(listing), counted)
            yield Page(paper.width, paper.height, marks + foot)


def _small_pieces(
    listing: Listing, document: Document, stock: Stock, setter: Typesetter, setup: Setup
) -> list[Page]:
    on_sheets = setup.paper != EXACT if setup.paper else document.on_sheets
    sheet = sheet_for(stock, setup.office_paper()) if on_sheets else None
    width, height = stock_on(stock, setup.office_paper()) if sheet else (stock.width, stock.height)
    frame = _frame(setter, Stock(width, height, stock.margin, stock.type_size))
    two_sided = any(piece.back for piece in document.pieces)
    fronts, backs = [], []
    for piece in document.pieces:
        pages = _fitted(piece, frame, stock.least_type or stock.type_size)
        for number, marks in enumerate(pages, 1):
            counted = f"{number} of {len(pages)}" if len(pages) > 1 else ""
            foot = _foot(frame, captions.reference(listing), counted)
            fronts.append(Page(width, height, marks + foot))
            if two_sided:
                backs.append(Page(width, height, frame.filled(block_strips(piece.back, frame))[0]))
    if sheet:
        return list(imposed(fronts, backs, sheet))
    return list(chain(*zip(fronts, backs, strict=True))) if backs else fronts


def _fitted(piece: Piece, frame: Frame, least_type: float) -> list[list[Mark]]:
    pages = frame.filled(block_strips(piece.blocks, frame))
    if len(pages) == 1 or frame.type_size <= least_type:
        return pages
    return _fitted(piece, replace(frame, type_size=frame.type_size - 0.5), least_type)


def _frame(setter: Typesetter, stock: Stock) -> Frame:
    width, height = stock.width - 2 * stock.margin, stock.height - 2 * stock.margin
    return Frame(setter, stock.margin, stock.margin, width, height, stock.type_size)


def _page_of(listing: Listing, number: int, pages: int) -> str:
    return "  ·  ".join(filter(None, (captions.reference(listing), f"Page {number} of {pages}")))


def _foot(frame: Frame, left: str, right: str) -> list[Mark]:
    """In the bottom margin, which on a label is too narrow for it."""
    if frame.top < 10:
        return []
    size = 8 if frame.top > 30 else 6
    style, y = Style(size, colour=GREY), frame.top + frame.height + (6 if size == 8 else 0)
    measure = frame.setter.measure(style)
    room = frame.width - measure(right) - size
    (left,) = shorten(wrap(left, room, measure), 1, room, measure)
    return [
        Words(frame.left, y, frame.width, text, each)
        for text, each in ((left, style), (right, Style(size, align="right", colour=GREY)))
        if text
    ]


def _warnings(setter: Typesetter) -> Iterator[str]:
    if missing := sorted(setter.missing):
        named = ", ".join(f"U+{ord(c):04X} {unicodedata.name(c, '')}".strip() for c in missing[:3])
        more = f" and {len(missing) - 3} more" if len(missing) > 3 else ""
        yield (
            f"no font on this computer has {named}{more}, so empty boxes are printed instead; "
            "install a font for that alphabet, such as one of the Noto fonts"
        )
    for value in dict.fromkeys(setter.without_bars):
        yield f"{value!r} is printed without a barcode: it is too long to fit, or is not ASCII"
