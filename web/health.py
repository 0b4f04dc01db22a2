"""The address that a monitor asks, to learn whether the server can read its library."""

import logging

from litestar import Response

from stackroom.store.errors import LibraryError
from stackroom.web.routing import get
from stackroom.web.visit import Answer, Visit


def health(visit: Visit) -> Answer:
    """Anyone may ask, so the answer says nothing about the library or about what is wrong."""
    try:
        visit.library.outline()
    except (LibraryError, OSError) as error:
        logging.getLogger("stackroom").error("%s", error)
        return Response(b'{"ok":false}', status_code=503, media_type="application/json")
    return Response(b'{"ok":true}', media_type="application/json")


ROUTES = [get("/health", health, role=None)]
