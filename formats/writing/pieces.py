"""How a letter, slip, card or label is described, once, for text, HTML, PDF and e-mail.

Every string is plain text: nothing in it is read as markup.
"""

from collections.abc import Collection, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, TypeAlias

from stackroom.projections.listing import Listing

INCH = 72.0  # All lengths are in points.
MM = INCH / 25.4

Align: TypeAlias = Literal["left", "center", "right"]


@dataclass(frozen=True)
class Text:
    """Wrapped to fit, keeping its own line breaks. Empty text takes no room."""

    text: str | None
    _: KW_ONLY
    bold: bool = False
    scale: float = 1.0  # Of the stock's type size.
    align: Align = "left"
    indent: int = 0  # In characters, as is the next.
    hanging: int = 0  # Further indent of the lines that run over.
    max_lines: int | None = None  # More is cut short with an ellipsis.


@dataclass(frozen=True)
class Lines:
    """Typewriter lines, never wrapped. The type shrinks until `columns` and all lines fit."""

    lines: Sequence[str]
    columns: int = 0


@dataclass(frozen=True)
class Fields:
    """Labels with their values beside them. One whose value is None is left out."""

    pairs: Sequence[tuple[str, object]]


@dataclass(frozen=True)
class PieceTable:
    headings: Sequence[str]  # Repeated on each page. If all are empty, none is printed.
    rows: Sequence[Sequence[object]]
    _: KW_ONLY
    right: Collection[int] = ()  # The columns of numbers, counted from 0.
    totals: Sequence[object] = ()  # A last row, under a rule.


@dataclass(frozen=True)
class Ticks:
    """An empty box before each label."""

    labels: Sequence[str]
    across: int = 1


@dataclass(frozen=True)
class Barcode:
    """Code 128, centred, with the value printed beneath."""

    value: str
    height: float = 24


@dataclass(frozen=True)
class Beside:
    """Two columns; the left takes `share` of the width."""

    left: Sequence["Block"]
    right: Sequence["Block"]
    share: float = 0.5


@dataclass(frozen=True)
class Gap:
    lines: float = 1


@dataclass(frozen=True)
class Rule:
    """A line across."""


@dataclass(frozen=True)
class Window:
    """An address, placed on paper where a window envelope shows it. E-mail leaves it out."""

    address: str


@dataclass(frozen=True)
class Chart:
    """A bar for each label, made of the series laid end to end. Values are numbers or money."""

    labels: Sequence[str]
    series: dict[str, Sequence[int | str]]
    title: str = ""


Block: TypeAlias = (
    Text | Lines | Fields | PieceTable | Ticks | Barcode | Beside | Gap | Rule | Window | Chart
)


@dataclass(frozen=True)
class Addressee:
    name: str
    address: str | None = None
    email: str | None = None

    @property
    def postal(self) -> str:
        return "\n".join(filter(None, (self.name, self.address)))


@dataclass(frozen=True)
class Piece:
    """One letter, slip, card or label. What does not fit runs on to another."""

    blocks: Sequence[Block]
    _: KW_ONLY
    to: Addressee | None = None  # With it, the piece can be sent by e-mail.
    sender: Addressee | None = None  # Of an e-mail, if not the library as the report has it.
    subject: str = ""
    dated: str | None = None  # The day on an e-mail, if not the report's.
    back: Sequence[Block] = ()  # A postcard's address side. Only PDF prints it.


@dataclass(frozen=True)
class Stock:
    """What a piece is printed on."""

    width: float
    height: float
    margin: float = 14
    type_size: float = 10
    columns: int = 56  # Its width as plain text.
    least_type: float | None = None  # The type shrinks to this before a piece runs on.


CARD = Stock(5 * INCH, 3 * INCH)
SLIP = Stock(3 * INCH, 5 * INCH, columns=36)
POSTCARD = Stock(6 * INCH, 4 * INCH, margin=20, columns=68)
LABEL = Stock(2.625 * INCH, 1 * INCH, margin=6, type_size=9, columns=32, least_type=6)
SPINE_LABEL = Stock(1 * INCH, 1.5 * INCH, margin=5, type_size=10, columns=10, least_type=6)


@dataclass(frozen=True)
class Document:
    pieces: Sequence[Piece]
    stock: Stock | None = None  # None is the office's paper, Letter or A4.
    _: KW_ONLY
    on_sheets: bool = False  # Several to a sheet, with cut marks, unless --paper says otherwise.


def chart_of(listing: Listing, label: str, *columns: str, title: str = "") -> Chart:
    """A bar for each row, named by one column and made of the others."""
    return Chart(
        [str(row[label] or "") for row in listing.rows],
        {
            name.replace("_", " ").capitalize(): [row[name] or 0 for row in listing.rows]
            for name in columns
        },
        title,
    )


def rows_by(listing: Listing, *columns: str) -> list[list[dict[str, Any]]]:
    """The rows that agree in these columns, in the order that each first appears."""
    found: dict[str, list[dict[str, Any]]] = {}
    for row in listing.rows:
        found.setdefault(repr([row[name] for name in columns]), []).append(row)
    return list(found.values())
