"""Sending a browser to the institution to sign in, and learning who comes back.

`start` serves any page that needs a verified identity. What that identity may then do is for
the page to decide. There is one return address, so the institution registers only one.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from stackroom.services.openid.identities import CLIENT_SECRET, ProviderSettings, VerifiedIdentity
from stackroom.services.settings import Settings
from stackroom.store.errors import Damaged
from stackroom.web.access import Problem
from stackroom.web.routing import get
from stackroom.web.visit import Answer, Visit

if TYPE_CHECKING:
    from stackroom.services.openid.provider import SignInAttempt

RETURN_PATH = "/sign-in/return"


@dataclass(frozen=True)
class PendingSignIn:
    attempt: "SignInAttempt"
    arrived: Callable[[Visit, VerifiedIdentity], Answer]
    failed: Callable[[Visit, str], Answer]


def institution_name(visit: Visit) -> str | None:
    """What to put on a sign-in button, or None if this way of signing in is off."""
    try:
        settings = Settings(visit.library.path).read(ProviderSettings)
    except Damaged:  # Passwords must still work, and Settings gives the cause.
        return None
    return settings.institution if settings.is_on else None


def start(
    visit: Visit,
    arrived: Callable[[Visit, VerifiedIdentity], Answer],
    failed: Callable[[Visit, str], Answer],
) -> Answer:
    """Call this for a link and not for a form, which browsers will not follow to another site.

    `arrived` or `failed` gives the answer when the browser is back, the latter from a message.
    """
    from stackroom.services.connections import ServerFault
    from stackroom.services.openid.provider import SignInAttempt, discover

    settings = Settings(visit.library.path).read(ProviderSettings)
    if not settings.is_on:
        raise Problem(404, "signing in through the institution is switched off")
    try:
        endpoints = discover(settings.issuer)
    except ServerFault as fault:
        return failed(visit, _about(settings, str(fault)))
    attempt = SignInAttempt(settings, endpoints, visit.absolute_url(RETURN_PATH))
    visit.site.sign_ins.put(_key(visit, attempt.state), PendingSignIn(attempt, arrived, failed))
    return visit.redirect(attempt.address)


def come_back(visit: Visit) -> Answer:
    from stackroom.services.connections import ServerFault, excerpt
    from stackroom.services.openid.provider import identify

    pending = visit.site.sign_ins.pop(_key(visit, visit.query["state"]))
    stored = Settings(visit.library.path)
    if pending is None or pending.attempt.settings != stored.read(ProviderSettings):
        raise Problem(400, "this sign-in has expired, or was begun in another browser")
    settings, error = pending.attempt.settings, visit.query["error"]
    if error:
        cause = excerpt(visit.query["error_description"] or error)
        return pending.failed(visit, _about(settings, f"did not sign you in ({cause})"))
    try:
        identity = identify(
            pending.attempt, visit.query["code"], stored.secret(CLIENT_SECRET) or ""
        )
    except ServerFault as fault:
        return pending.failed(visit, _about(settings, str(fault)))
    return pending.arrived(visit, identity)


def _key(visit: Visit, state: str) -> str:
    """With the cookie in it, only the browser that began a sign-in can finish it."""
    return f"{visit.cookie} {state}"


def _about(settings: ProviderSettings, fault: str) -> str:
    return f"the sign-in service of {settings.institution} {fault}"


ROUTES = [get(RETURN_PATH, come_back, None)]
