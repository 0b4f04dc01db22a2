"""The output formats. Each is a module here with a `render`, imported only when used."""

import importlib

from stackroom.commands.listing import Listing

# Each format's media type.
FORMATS = {
    "table": "text/plain; charset=utf-8",
    "json": "application/json",
    "csv": "text/csv; charset=utf-8",
}


def render(listing: Listing, output_format: str) -> bytes:
    data: bytes = importlib.import_module(f"{__package__}.as_{output_format}").render(listing)
    return data
