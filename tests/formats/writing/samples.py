"""One small document of each kind. They also show how to write one."""

from stackroom.formats.writing.pieces import (
    CARD,
    LABEL,
    POSTCARD,
    SLIP,
    Addressee,
    Barcode,
    Beside,
    Document,
    Fields,
    Gap,
    Lines,
    Piece,
    PieceTable,
    Rule,
    Text,
    Ticks,
    chart_of,
    rows_by,
)
from stackroom.formats.writing.stationery import letter, postcard
from stackroom.projections.listing import Column, Listing


def listing_of(columns, *rows, **more):
    """Columns are given as `name:kind`, and are text if no kind is."""
    parsed = tuple(Column(*[*each.split(":"), "text"][:2]) for each in columns.split())
    values = [{c.name: value for c, value in zip(parsed, row, strict=True)} for row in rows]
    return Listing(**{"title": "Sample", "columns": parsed, "rows": values, **more})


ORDERS = listing_of(
    "vendor address email order:code title price:money",
    ("Example Books", "1 Sample Street\nExampleton", "sales@example.org", "1", "Optics", "12.50"),
    ("Éditions Exemple", "2 rue Fictive\nParis", None, "2", "L'Être et le néant", "8.00"),
    ("Example Books", "1 Sample Street\nExampleton", "sales@example.org", "3", "Tides", "110.00"),
    library="Sample Library",
    currency="USD",
    report="orders",
    as_of="2024-03-01",
    generation=4,
)


def _vendor(row):
    return Addressee(row["vendor"], row["address"], row["email"])


def _titles(rows):
    cells = [[row["order"], row["title"], row["price"]] for row in rows]
    return PieceTable(["Order", "Title", "Price"], cells, right=[2])


def letters(listing):
    replies = Ticks(["Will supply", "Out of print"], across=2)
    return Document(
        [
            letter(
                listing,
                _vendor(rows[0]),
                "Purchase order",
                [Text("Please supply these books."), Gap(), _titles(rows), Gap(), replies],
            )
            for rows in rows_by(listing, "vendor")
        ]
    )


def postcards(listing):
    groups = rows_by(listing, "vendor")
    cards = [postcard(listing, _vendor(rows[0]), "Late orders", [_titles(rows)]) for rows in groups]
    return Document(cards, POSTCARD)


def slips(listing):
    def slip(row):
        head = Beside([Text("On order", bold=True)], [Text(row["order"], align="right")])
        facts = Fields([("Title", row["title"]), ("Vendor", row["vendor"]), ("Note", None)])
        return Piece([head, Rule(), facts, Gap(), Barcode(row["order"])])

    return Document([slip(row) for row in listing.rows], SLIP, on_sheets=True)


def cards(listing):
    typed = [["QC355", f".N4     {row['title']}", *[""] * 14, "end"] for row in listing.rows]
    return Document([Piece([Lines(lines, columns=55)]) for lines in typed], CARD)


def labels(listing):
    blocks = [[Text(row["title"], max_lines=1), Barcode(row["order"])] for row in listing.rows]
    return Document(list(map(Piece, blocks)), LABEL)


def chart(listing):
    return chart_of(listing, "title", "price")
