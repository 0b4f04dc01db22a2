"""Signing a reader in, by a link sent to their address or through the institution, and out."""

import re

from stackroom.services.openid.identities import VerifiedIdentity
from stackroom.services.readers.identity import ReaderPass
from stackroom.services.readers.plans import LONGEST_CODE
from stackroom.web import institution
from stackroom.web.access import Problem, new_cookie
from stackroom.web.pages.account.guards import ACCOUNT, TOO_OFTEN, for_anyone, way_back
from stackroom.web.pages.catalogue.frame import framed
from stackroom.web.reader_access import LINK_MINUTES, SignInLink
from stackroom.web.site import Notice
from stackroom.web.visit import Answer, Visit

_EMAIL = re.compile(r"[^@\s]{1,64}@[^@\s]{1,255}")
_SPENT = "that link has been used or has expired; ask for a new one"


def sign_in_page(visit: Visit) -> Answer:
    return visit.redirect(way_back(visit)) if visit.reader else _door(visit)


def ask_for_link(visit: Visit) -> Answer:
    """Nothing here depends on whether the address is a member's."""
    access, email = visit.site.reader_access, visit.form["email"].strip()
    if not access.sends_links:
        raise Problem(404, "this library does not send links to sign in")
    if not _EMAIL.fullmatch(email):
        return _door(visit, 422, "type a whole e-mail address, like ada@example.org")
    is_allowed = access.asks_by_computer.allows(visit.address)
    if not (is_allowed and access.asks_by_email.allows(email.casefold())):
        return _door(visit, 429, TOO_OFTEN)
    answer = framed(visit, "account/link_sent", email=email, minutes=LINK_MINUTES)
    access.mail_link(email, way_back(visit))
    return answer


def link_page(visit: Visit) -> Answer:
    """Mail scanners open links, so only the button on this page uses one up."""
    link = visit.site.reader_access.links.get(visit.query["key"])
    return _confirmation(visit, visit.query["key"], link) if link else _door(visit, 410, _SPENT)


def use_link(visit: Visit) -> Answer:
    access, readers, key = visit.site.reader_access, visit.library.readers, visit.form["key"]
    link = access.links.get(key)
    if link is None:
        return _door(visit, 410, _SPENT)
    held: ReaderPass | None = link.passes[0]
    if len(link.passes) > 1:
        if not access.card_guesses.allows(link.passes[0].email.casefold()):
            return _confirmation(visit, key, link, 429, TOO_OFTEN)
        card = visit.form["card"].strip()[:LONGEST_CODE]
        held = readers.with_card(link.passes, card) if card else None
    if held is None:
        return _confirmation(visit, key, link, 422, "no card with this address has that number")
    if not (access.links.pop(key) and readers.account(held)):
        return _door(visit, 410, _SPENT)
    return _admit(visit, held, link.back)


def through_the_institution(visit: Visit) -> Answer:
    back = way_back(visit)

    def arrived(visit: Visit, identity: VerifiedIdentity) -> Answer:
        if identity.email is None:
            return _door(visit, 403, "the institution sent no verified e-mail address")
        passes = visit.library.readers.passes_for(identity.email)
        if not passes:
            cause = f"no library card has the address {identity.email}; ask the library's staff"
            return _door(visit, 403, cause)
        if len(passes) > 1:
            return visit.redirect(visit.site.reader_access.new_link(SignInLink(passes, back)))
        return _admit(visit, passes[0], back)

    return institution.start(visit, arrived, lambda visit, fault: _door(visit, 502, fault))


def sign_out(visit: Visit) -> Answer:
    _end_sessions(visit)
    visit.cookie = new_cookie()
    visit.notify(Notice("done", "you are signed out"))
    return visit.redirect(f"{ACCOUNT}/sign-in")


def _admit(visit: Visit, held: ReaderPass, back: str) -> Answer:
    _end_sessions(visit)
    visit.cookie = visit.site.reader_access.start_session(held)
    return visit.redirect(back)


def _end_sessions(visit: Visit) -> None:
    """The staff's too, so that a reader at a shared computer is never left with the desk."""
    visit.site.reader_access.end_session(visit.cookie)
    visit.site.access.end_session(visit.cookie)


def _door(visit: Visit, status: int = 200, refusal: str | None = None) -> Answer:
    return framed(
        visit,
        "account/sign_in",
        status,
        refusal=refusal,
        back=way_back(visit),
        sends_links=visit.site.reader_access.sends_links,
        institution=institution.institution_name(visit),
    )


def _confirmation(
    visit: Visit, key: str, link: SignInLink, status: int = 200, refusal: str | None = None
) -> Answer:
    email, is_shared = link.passes[0].email, len(link.passes) > 1
    return framed(
        visit, "account/link", status, key=key, email=email, is_shared=is_shared, refusal=refusal
    )


ROUTES = [
    for_anyone("GET", "/sign-in", sign_in_page),
    for_anyone("POST", "/sign-in", ask_for_link),
    for_anyone("GET", "/link", link_page),
    for_anyone("POST", "/link", use_link),
    for_anyone("GET", "/institution", through_the_institution),
    for_anyone("POST", "/sign-out", sign_out),
]
