"""Readers' sessions, and the links that begin them. They are apart from the staff's sessions."""

import logging
import secrets
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TYPE_CHECKING

from stackroom.library import Library
from stackroom.services.mail.account import is_mail_on
from stackroom.services.mail.errors import MailError
from stackroom.services.readers.settings import ReaderSettings
from stackroom.services.settings import Settings
from stackroom.web.access import new_cookie
from stackroom.web.memory import ExpiringCache

if TYPE_CHECKING:
    from stackroom.services.readers.account import OwnAccount
    from stackroom.services.readers.identity import ReaderPass

LINK_PATH = "/catalogue/account/link"
LINK_MINUTES, SESSION_HOURS, PAUSE_MINUTES = 20, 8, 15
DELAY_SECONDS = (0.2, 1.0)  # Before a link is sent. It varies, so that the work cannot be timed.
_MESSAGE = """\
To sign in to your account at {library}, open this link:

{link}

It works once, within {minutes} minutes. Do not pass it on.

If you did not ask for it, you need do nothing.
"""


class RateLimit:
    """Allows each key so many turns, and then none until it has had a pause."""

    def __init__(self, most: int, now: Callable[[], float]) -> None:
        self._most, self._lock = most, threading.Lock()
        self._taken = ExpiringCache[int](100_000, PAUSE_MINUTES * 60, now)

    def allows(self, key: str) -> bool:
        with self._lock:
            taken = self._taken.get(key) or 0
            if taken < self._most:
                self._taken.put(key, taken + 1)
            return taken < self._most


@dataclass(frozen=True)
class SignInLink:
    passes: "list[ReaderPass]"  # Several if people share the address.
    back: str  # The page that the reader had wanted.


class ReaderAccess:
    def __init__(self, library: Library, now: Callable[[], float] = time.monotonic) -> None:
        self._library, self._stored = library, Settings(library.path)
        self._sessions: ExpiringCache[ReaderPass] = ExpiringCache(50_000, SESSION_HOURS * 3600, now)
        self.links = ExpiringCache[SignInLink](50_000, LINK_MINUTES * 60, now)
        self.asks_by_email, self.asks_by_computer = RateLimit(3, now), RateLimit(40, now)
        self.card_guesses, self.changes = RateLimit(5, now), RateLimit(100, now)
        self.mail_problem: str | None = None  # Why the last link was not sent, for Settings.
        self._mailer = ThreadPoolExecutor(2)

    @property
    def settings(self) -> ReaderSettings:
        return self._stored.read(ReaderSettings)

    @property
    def has_mail(self) -> bool:
        return is_mail_on(self._stored)

    @property
    def sends_links(self) -> bool:
        return bool(self.settings.site_address) and self.has_mail

    def by_session(self, cookie: str) -> "OwnAccount | None":
        held = self._sessions.get(cookie)
        account = self._library.readers.account(held) if held and self.settings.enabled else None
        if account is None:
            self.end_session(cookie)
        return account

    def start_session(self, held: "ReaderPass") -> str:
        cookie = new_cookie()
        self._sessions.put(cookie, held)
        return cookie

    def end_session(self, cookie: str) -> None:
        self._sessions.pop(cookie)

    def new_link(self, link: SignInLink) -> str:
        """The link's address within the site."""
        key = secrets.token_urlsafe(24)
        self.links.put(key, link)
        return f"{LINK_PATH}?key={key}"

    def mail_link(self, email: str, back: str) -> None:
        """Even the look-up is left until the answer has gone, so a member's takes no longer."""
        start = time.monotonic() + secrets.SystemRandom().uniform(*DELAY_SECONDS)
        self._mailer.submit(self._mail_link, email, back, start)

    def close(self) -> None:
        """Links do not outlast the server, so those that are still to be sent are dropped."""
        self._mailer.shutdown(cancel_futures=True)

    def _mail_link(self, email: str, back: str, start: float) -> None:
        time.sleep(max(0, start - time.monotonic()))
        try:
            if passes := self._library.readers.passes_for(email):
                self._send(passes[0].email, self.new_link(SignInLink(passes, back)))
                self.mail_problem = None
        except Exception as error:  # Nobody waits for this thread, so it must report for itself.
            self.mail_problem = str(error)
            logging.getLogger("stackroom").error(
                "A sign-in link was not sent: %s", error, exc_info=not isinstance(error, MailError)
            )

    def _send(self, email: str, path: str) -> None:
        from stackroom.formats.writing.pieces import Addressee
        from stackroom.services.mail.transport import Mail, send_now

        library, link = self._library.outline(), self.settings.site_address + path
        mail = Mail(
            to=Addressee("", email=email),
            subject=f"Sign in to {library.name}",
            text=_MESSAGE.format(library=library.name, link=link, minutes=LINK_MINUTES),
        )
        send_now(self._stored, Addressee(library.name, library.address, library.email), mail)
