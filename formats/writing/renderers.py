"""The output formats. Each is a module here with a `render`, imported only when used."""

import importlib

from stackroom.formats.writing.setup import Setup
from stackroom.projections.listing import Listing

# Each format's media type.
FORMATS = {
    "table": "text/plain; charset=utf-8",
    "json": "application/json",
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "html": "text/html; charset=utf-8",
    "pdf": "application/pdf",
    "eml": "application/mbox",
}


def render(listing: Listing, output_format: str, setup: Setup | None = None) -> bytes:
    module = importlib.import_module(f"{__package__}.as_{output_format}")
    data: bytes = module.render(listing, setup or Setup())
    return data
