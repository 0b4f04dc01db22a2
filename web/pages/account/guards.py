"""Who may reach the pages of an account."""

from collections.abc import Callable
from typing import Literal, TypeAlias

from stackroom.services.readers.account import OwnAccount
from stackroom.services.readers.refusals import NotDone
from stackroom.web.access import Problem
from stackroom.web.pages.catalogue.frame import require_catalogue
from stackroom.web.reader_access import PAUSE_MINUTES
from stackroom.web.routing import WebRoute
from stackroom.web.site import Notice
from stackroom.web.visit import Answer, Visit

ACCOUNT = "/catalogue/account"
TOO_OFTEN = f"there have been too many tries; wait {PAUSE_MINUTES} minutes"

Method: TypeAlias = Literal["GET", "POST"]


def for_anyone(
    method: Method, under: str, answer: Callable[[Visit], Answer], *, writes: bool = False
) -> WebRoute:
    """A page that is there while both the catalogue and readers' accounts are on."""

    def guarded(visit: Visit) -> Answer:
        require_catalogue(visit)
        if not visit.site.reader_access.settings.enabled:
            raise Problem(404, "there is nothing at this address")
        return answer(visit)

    return WebRoute(method, ACCOUNT + under, guarded, None, megabytes=1, is_self_service=writes)


def for_reader(
    method: Method, under: str, answer: Callable[[Visit, OwnAccount], Answer]
) -> WebRoute:
    def guarded(visit: Visit) -> Answer:
        if visit.reader is None:
            if method == "POST":
                visit.notify(Notice("refused", "you had been signed out; sign in and do it again"))
            wanted = visit.here() if method == "GET" else way_back(visit)
            return visit.redirect(visit.url(f"{ACCOUNT}/sign-in", _back=wanted))
        if method == "POST" and not visit.site.reader_access.changes.allows(
            str(visit.reader.serial)
        ):
            raise Problem(429, TOO_OFTEN)
        try:
            return answer(visit, visit.reader)
        except NotDone as refusal:
            visit.notify(Notice("refused", str(refusal)))
            return visit.redirect(way_back(visit) if method == "POST" else ACCOUNT)

    return for_anyone(method, under, guarded, writes=method == "POST")


def require_self_borrowing(visit: Visit) -> None:
    if not visit.site.reader_access.settings.self_borrowing:
        raise Problem(404, "books are lent by the library's staff only")


def way_back(visit: Visit) -> str:
    """The page of the catalogue that a form came from, or else the account."""
    asked = visit.back(ACCOUNT)
    return asked if asked.startswith("/catalogue") and len(asked) < 2_000 else ACCOUNT
