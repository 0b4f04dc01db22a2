"""Signs a reader in as they would do it themselves, by a link that is mailed to them."""

import re
import socket
from email import message_from_bytes, policy
from http.cookiejar import CookieJar
from pathlib import Path
from queue import Queue
from typing import Any
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

from aiosmtpd.controller import Controller

from stackroom.services.mail.account import MailSettings
from stackroom.services.readers.settings import ReaderSettings
from stackroom.services.settings import Settings

HOST = "127.0.0.1"


class _Inbox(Queue[str]):
    async def handle_DATA(self, server: object, session: object, envelope: Any) -> str:
        self.put(message_from_bytes(envelope.content, policy=policy.default).get_content())
        return "250 OK"


def reader_cookie(library: Path, address: str, email: str) -> str:
    """The `Cookie` header of a new session, on the server at this host and port."""
    settings, site, inbox = Settings(library), f"http://{address}", _Inbox()
    cookies = CookieJar()
    browser = build_opener(ProxyHandler({}), HTTPCookieProcessor(cookies))

    def send_form(page: str, **fields: str) -> None:
        with browser.open(page) as form:
            token = re.findall(r'name="_token" value="(\w+)"', form.read().decode())[0]
        browser.open(page, urlencode({"_token": token, **fields}).encode()).close()

    with socket.create_server((HOST, 0)) as free:
        port = free.getsockname()[1]
    mail = Controller(inbox, HOST, port)
    mail.start()
    try:
        settings.write(ReaderSettings(enabled=True, self_borrowing=True, site_address=site))
        settings.write(
            MailSettings(
                on=True,
                host=HOST,
                port=port,
                encryption="none",
                sign_in="none",
                sender="desk@example.org",
            )
        )
        send_form(f"{site}/catalogue/account/sign-in", email=email)
        link, key = re.findall(r"(http\S+key=(\S+))", inbox.get(timeout=30))[0]
        send_form(link, key=key)
    finally:
        settings.write(MailSettings())
        mail.stop()
    return "; ".join(f"{each.name}={each.value}" for each in cookies)
