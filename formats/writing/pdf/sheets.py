"""Several cards, slips or labels on a sheet of office paper."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from stackroom.formats.writing.pdf.marks import Box, Mark, Page, moved
from stackroom.formats.writing.pieces import INCH, LABEL, MM, Stock
from stackroom.formats.writing.setup import PAPERS

EDGE = 16.0  # Most printers reach no nearer the paper's edge.
CUT_MARK = 12.0


class Sheet(NamedTuple):
    width: float
    height: float
    across: int
    down: int
    step: tuple[float, float]
    cut: bool = True  # Sheets of labels are cut already.


_LABELS = {
    "letter": Sheet(*PAPERS["letter"], 3, 10, (2.75 * INCH, 1 * INCH), cut=False),  # Avery 5160.
    "a4": Sheet(*PAPERS["a4"], 3, 7, (66 * MM, 38.1 * MM), cut=False),  # Avery L7160.
}
_LABEL_ON_A4 = 63.5 * MM, 38.1 * MM


def stock_on(stock: Stock, paper: str) -> tuple[float, float]:
    """A piece's size on such a sheet. Labels are made in another size for A4."""
    return _LABEL_ON_A4 if (stock, paper) == (LABEL, "a4") else (stock.width, stock.height)


def sheet_for(stock: Stock, paper: str) -> Sheet | None:
    """The paper turned whichever way holds more, or None if it holds none."""
    if stock == LABEL:
        return _LABELS[paper]
    step = stock.width, stock.height
    ways = [
        Sheet(w, h, int((w - 2 * EDGE) / stock.width), int((h - 2 * EDGE) / stock.height), step)
        for w, h in (PAPERS[paper], PAPERS[paper][::-1])
    ]
    best = max(ways, key=lambda sheet: sheet.across * sheet.down)
    return best if best.across * best.down else None


def imposed(fronts: Sequence[Page], backs: Sequence[Page], sheet: Sheet) -> Iterator[Page]:
    """Each sheet, followed by its back if there is one, mirrored so that the two sides meet."""
    each, (step_x, step_y) = sheet.across * sheet.down, sheet.step
    left = (sheet.width - (sheet.across - 1) * step_x - fronts[0].width) / 2
    top = (sheet.height - (sheet.down - 1) * step_y - fronts[0].height) / 2
    for first in range(0, len(fronts), each):
        for side in filter(None, (fronts, backs)):
            marks: list[Mark] = list(_cut_marks(sheet, left, top)) if sheet.cut else []
            for place, piece in enumerate(side[first : first + each]):
                row, column = divmod(place, sheet.across)
                column = sheet.across - 1 - column if side is backs else column
                marks += moved(piece.marks, left + column * step_x, top + row * step_y)
            yield Page(sheet.width, sheet.height, marks)


def _cut_marks(sheet: Sheet, left: float, top: float) -> Iterator[Box]:
    """A small cross at every corner, since marks in the margin are lost with the first cut."""
    for column in range(sheet.across + 1):
        for row in range(sheet.down + 1):
            x, y = left + column * sheet.step[0], top + row * sheet.step[1]
            yield Box(x - CUT_MARK / 2, y - 0.15, CUT_MARK, 0.3)
            yield Box(x - 0.15, y - CUT_MARK / 2, 0.3, CUT_MARK)
