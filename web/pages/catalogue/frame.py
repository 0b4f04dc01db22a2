"""What every page of the public catalogue shares: who may see it, and the frame around it."""

from collections.abc import Callable
from zlib import crc32

from stackroom.services.public_catalogue import CatalogueSettings
from stackroom.services.settings import Settings
from stackroom.web.access import Problem
from stackroom.web.links import web_address
from stackroom.web.pages.catalogue.citations import context_object
from stackroom.web.routing import WebRoute, get
from stackroom.web.visit import Answer, Visit

COVER_COLOURS = 8


def settings_of(visit: Visit) -> CatalogueSettings:
    return Settings(visit.library.path).read(CatalogueSettings)


def require_catalogue(visit: Visit) -> None:
    if not visit.site.catalogue:
        raise Problem(404, "there is nothing at this address")


def is_member(visit: Visit) -> bool:
    """Whether this visitor may see a catalogue that is for members only."""
    return visit.user is not None or visit.reader is not None


def public(path: str, answer: Callable[[Visit], Answer]) -> WebRoute:
    """A page that is there while the catalogue is on, for anyone or for members only."""

    def guarded(visit: Visit) -> Answer:
        require_catalogue(visit)
        if settings_of(visit).members_only and not is_member(visit):
            return page(visit, "members_only", 403)
        return answer(visit)

    return get(path, guarded, None)


def page(visit: Visit, template: str, status: int = 200, /, **values: object) -> Answer:
    """A page from templates/catalogue/, which extends frame.html there."""
    return framed(visit, f"catalogue/{template}", status, **values)


def framed(visit: Visit, template: str, status: int = 200, /, **values: object) -> Answer:
    settings = settings_of(visit)
    return visit.page(
        template,
        status,
        look=settings,
        accounts=visit.site.reader_access.settings,
        may_search=not settings.members_only or is_member(visit),
        cover_colour=_cover_colour,
        context_object=context_object,
        web_address=web_address,
        **values,
    )


def _cover_colour(title: str) -> int:
    return crc32(title.encode(errors="replace")) % COVER_COLOURS
