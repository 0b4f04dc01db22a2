"""A web page that needs no other file."""

from collections.abc import Iterator
from html import escape

from stackroom.formats.writing import captions
from stackroom.formats.writing.cells import one_line
from stackroom.formats.writing.documents import as_printed
from stackroom.formats.writing.html_parts import chart_html, stylesheet, table_html
from stackroom.formats.writing.html_pieces import piece_html
from stackroom.formats.writing.pieces import Chart, Document
from stackroom.formats.writing.setup import Setup
from stackroom.projections.listing import Listing

_PAGE = """\
<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<main>
{body}
</main>{proof_key}
</body>
</html>
"""


def render(listing: Listing, setup: Setup) -> bytes:
    listing, document = as_printed(listing)
    return _PAGE.format(
        title=escape(one_line(listing.title)),
        style=stylesheet("page") + stylesheet(),
        body="\n".join(filter(None, _body(listing, document))),
        proof_key=_proof_key(listing),
    ).encode()


def _proof_key(listing: Listing) -> str:
    """It is shown on the screen, so that whoever takes names out of the file knows of it."""
    lines = "<br>\n".join(captions.proof_key(listing))
    return lines and f'\n<footer class="proof-key">{lines}</footer>'


def _body(listing: Listing, document: Document | Chart | None) -> Iterator[str]:
    reference = captions.reference(listing)
    if isinstance(document, Document) and document.pieces:
        yield from (piece_html(piece, document.stock, reference) for piece in document.pieces)
        return
    yield f"<header>\n<h1>{escape(one_line(listing.title))}</h1>"
    for line in filter(None, (captions.subtitle(listing), captions.choices(listing))):
        yield f"<p>{escape(line)}</p>"
    yield from ("</header>", chart_html(listing), table_html(listing))
    yield reference and f"<footer>{escape(reference)}</footer>"
