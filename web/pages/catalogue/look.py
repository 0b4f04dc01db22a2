"""The library's colour and logo."""

from litestar import Response

from stackroom.services.public_catalogue import LOGO_FILE, picture_type
from stackroom.web.access import Problem
from stackroom.web.pages.catalogue.frame import require_catalogue, settings_of
from stackroom.web.routing import get
from stackroom.web.visit import Answer, Visit

# Pages ask for these with the colour or the digest in the address, so a change is fetched at once.
_KEPT = {"cache-control": "private, max-age=86400"}
# WCAG asks for 4.5. Links need more against white, since they also stand on tinted backgrounds.
_TEXT_CONTRAST, _LINK_CONTRAST = 4.5, 6.0


def colours(visit: Visit) -> Answer:
    """A style sheet, because the content security policy forbids styles within a page."""
    require_catalogue(visit)
    band = bytes.fromhex(settings_of(visit).colour[1:])
    ink = "#fff" if _contrast_with_white(band) >= _TEXT_CONTRAST else "#000"
    accent = band
    while _contrast_with_white(accent) < _LINK_CONTRAST:
        accent = bytes(channel * 19 // 20 for channel in accent)
    sheet = f":root {{ --band: #{band.hex()}; --band-ink: {ink}; --accent: #{accent.hex()}; }}\n"
    return Response(sheet.encode(), media_type="text/css", headers=_KEPT)


def logo(visit: Visit) -> Answer:
    if visit.user is None:  # Staff see it in Settings before the catalogue is switched on.
        require_catalogue(visit)
    file = visit.library.path / LOGO_FILE
    data = file.read_bytes() if file.is_file() else b""
    if (kind := picture_type(data)) is None:
        raise Problem(404, "the library has no logo")
    return Response(data, media_type=kind, headers=_KEPT)


def _contrast_with_white(colour: bytes) -> float:
    """As WCAG 2 defines it."""
    shares = (channel / 255 for channel in colour)
    red, green, blue = (x / 12.92 if x <= 0.04045 else ((x + 0.055) / 1.055) ** 2.4 for x in shares)
    return float(1.05 / (0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05))


ROUTES = [get("/catalogue/colours.css", colours, None), get("/catalogue/logo", logo, None)]
