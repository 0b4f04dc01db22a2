"""Handing messages to a mail server over SMTP."""

import re
import smtplib
import socket
import ssl
from base64 import b64encode
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from email import policy
from email.message import EmailMessage
from email.utils import make_msgid

from stackroom.formats.writing.as_eml import header_text, mail_address
from stackroom.formats.writing.pieces import Addressee
from stackroom.services.mail.account import MailAccount, account_in_use, is_this_computer
from stackroom.services.mail.errors import (
    MailDeferred,
    MailError,
    MailInDoubt,
    MailRefused,
    MailUnavailable,
)
from stackroom.services.settings import Settings
from stackroom.store.log import clock

TIMEOUT_SECONDS = 60
ACCEPTED, SIGNED_IN, GO_ON, CLOSING, SIGN_IN_FIRST = (250, 251), 235, 334, 421, 530
_UNKNOWN_AUTHORITY = (18, 19, 20)  # As OpenSSL numbers its errors.
# Such as "Relay access denied" or "Unable to relay". Postfix's "relay recipient table" is not one.
_NO_RELAYING = re.compile(rb"(?i)\bto relay\b|\brelay(ing)? (access )?(denied|not)\b")


@dataclass(frozen=True, kw_only=True)
class Mail:
    """One message in plain text, to one recipient."""

    to: Addressee
    subject: str
    text: str
    attachments: Mapping[str, bytes] = field(default_factory=dict)  # By file name.


def send_now(settings: Settings, library: Addressee, mail: Mail) -> None:
    """Send one message from the library at once, and store nothing. Raises `MailError`."""
    with connected(account_in_use(settings), library) as session:
        session.send(mail)


class SmtpSession:
    def __init__(self, smtp: smtplib.SMTP, account: MailAccount, library: Addressee) -> None:
        sender = mail_address(library.name, account.sender(library.email))
        if sender is None:
            raise MailUnavailable("there is no usable address to send from; give one in Settings")
        self._smtp, self._sender = smtp, sender
        self._reply_to = mail_address(library.name, library.email or "")

    def send(self, mail: Mail, before_handing_over: Callable[[], None] = lambda: None) -> None:
        """Until `before_handing_over` has returned, the message has certainly not been sent."""
        message = self._message(mail)
        content = message.as_bytes()
        try:
            self._name_the_parties(message["To"].addresses[0].addr_spec)
        except OSError:
            raise MailUnavailable("the mail server closed the connection") from None
        before_handing_over()
        try:
            code, _ = self._smtp.data(content)
        except smtplib.SMTPDataError as error:
            code = error.smtp_code
        except OSError:
            code = 0
        if code < 200:  # There was no answer, or none that can be understood.
            raise MailInDoubt("the connection was lost before the mail server had answered")
        if code not in ACCEPTED:
            raise _rejection(code, "the message")

    def _name_the_parties(self, to: str) -> None:
        is_plain = (self._sender.addr_spec + to).isascii()
        if not is_plain and not self._smtp.has_extn("smtputf8"):
            raise MailRefused("the mail server cannot take an address with accents before the @")
        self._smtp.rset()  # An earlier message may have been refused halfway.
        code, _ = self._smtp.mail(self._sender.addr_spec, [] if is_plain else ["SMTPUTF8"])
        if code not in ACCEPTED:
            raise MailUnavailable(
                f"the mail server will not send from {self._sender.addr_spec} (code {code}); "
                "check that address, and whether the server wants you to sign in"
            )
        code, reply = self._smtp.rcpt(to)
        if code == SIGN_IN_FIRST or (code >= 500 and _NO_RELAYING.search(reply)):
            raise MailRefused(
                f"the mail server will not pass mail on to there (code {code}); "
                "it may want you to sign in, under Mail in Settings"
            )
        if code not in ACCEPTED:
            raise _rejection(code, "the address")

    def _message(self, mail: Mail) -> EmailMessage:
        to = mail_address(mail.to.name, mail.to.email or "")
        if to is None:
            raise MailRefused("the e-mail address is not a usable one")
        reply_to = self._reply_to if self._reply_to != self._sender else None
        is_plain = all(each.addr_spec.isascii() for each in (self._sender, to))
        message = EmailMessage(policy.SMTP if is_plain else policy.SMTPUTF8)
        message["From"], message["To"] = self._sender, to
        if reply_to and reply_to.addr_spec.isascii():
            message["Reply-To"] = reply_to
        message["Subject"] = header_text(mail.subject)
        message["Date"] = clock.now()
        message["Message-ID"] = make_msgid(domain=self._sender.domain)
        message["Auto-Submitted"] = "auto-generated"  # Asks for no out-of-office replies.
        is_simple = mail.text.isascii() and all(len(x) < 900 for x in mail.text.splitlines())
        message.set_content(mail.text, cte="7bit" if is_simple else "quoted-printable")
        for name, content in mail.attachments.items():
            message.add_attachment(content, "application", "octet-stream", filename=name)
        return message


def _rejection(code: int, what: str) -> MailError:
    """The server's own words are left out, because they usually repeat the recipient's address."""
    if code == CLOSING:
        return MailUnavailable(f"the mail server is closing down or too busy (code {code})")
    if code >= 500:
        return MailRefused(f"the mail server refused {what} (code {code})")
    return MailDeferred(f"the mail server cannot take {what} at present (code {code})")


@contextmanager
def connected(account: MailAccount, library: Addressee) -> Iterator[SmtpSession]:
    """Raises `MailUnavailable` if the server cannot be reached, trusted or signed in to."""
    with _explaining(account):
        smtp = _connect(account)
    with closing(smtp):
        with _explaining(account):
            smtp.ehlo_or_helo_if_needed()
            if account.server.encryption == "starttls":
                smtp.starttls(context=trusting(account.server.certificate))
                smtp.ehlo()
            if account.server.sign_in != "none":
                _sign_in(smtp, account)
        yield SmtpSession(smtp, account, library)
        with suppress(OSError):
            smtp.quit()


def trusting(certificate: str) -> ssl.SSLContext:
    """This computer's certificate authorities, and any that is given as PEM."""
    context = ssl.create_default_context()
    if certificate:
        context.load_verify_locations(cadata=certificate)
    return context


def _connect(account: MailAccount) -> smtplib.SMTP:
    server, own_name = account.server, socket.gethostname()
    if not server.host:
        raise MailUnavailable("no mail server has been named; name one in Settings")
    if server.encryption == "tls":
        context = trusting(server.certificate)
        return smtplib.SMTP_SSL(
            server.host, account.port, own_name, timeout=TIMEOUT_SECONDS, context=context
        )
    if (
        server.encryption == "none"
        and server.sign_in != "none"
        and not is_this_computer(server.host)
    ):
        raise MailUnavailable("a password is never sent unencrypted; choose STARTTLS or TLS")
    return smtplib.SMTP(server.host, account.port, own_name, TIMEOUT_SECONDS)


def _sign_in(smtp: smtplib.SMTP, account: MailAccount) -> None:
    """Not by `smtplib`'s `login`, which fails on a password that is not ASCII."""
    user, offered = account.server.user, smtp.esmtp_features.get("auth", "").upper().split()
    if account.server.sign_in == "oauth":
        from stackroom.services.mail.oauth import access_token

        token = access_token(account, trusting(account.server.certificate))
        method, answers = "XOAUTH2", [f"user={user}\1auth=Bearer {token}\1\1", ""]
    elif not account.password:
        raise MailUnavailable("no password for the mail server has been given")
    elif "PLAIN" in offered:
        method, answers = "PLAIN", [f"\0{user}\0{account.password}"]
    else:
        method, answers = "LOGIN", [user, account.password]
    if method not in offered:
        raise MailUnavailable("the mail server does not offer that way of signing in")
    encoded = [b64encode(answer.encode()).decode() for answer in answers]
    code, _ = smtp.docmd("AUTH", method if method == "LOGIN" else f"{method} {encoded.pop(0)}")
    while code == GO_ON and encoded:
        code, _ = smtp.docmd(encoded.pop(0))
    if code != SIGNED_IN:
        secret = "token" if method == "XOAUTH2" else "password"
        raise MailUnavailable(
            f"the mail server did not accept the user name and {secret} (code {code})"
        )


@contextmanager
def _explaining(account: MailAccount) -> Iterator[None]:
    server = f"the mail server {account.server.host}, port {account.port}"
    try:
        yield
    except ssl.SSLCertVerificationError as error:
        cause = error.verify_message.rstrip(".")
        if error.verify_code in _UNKNOWN_AUTHORITY:
            cause += (
                "; ask whoever runs it for the certificate, and paste it under Mail in Settings"
            )
        raise MailUnavailable(f"the certificate of {server}, is not trusted: {cause}") from None
    except (ssl.SSLError, smtplib.SMTPNotSupportedError):
        raise MailUnavailable(f"{server}, does not offer that kind of encryption") from None
    except smtplib.SMTPResponseException as error:
        raise MailUnavailable(f"{server}, turned us away (code {error.smtp_code})") from None
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or "check its name, port and encryption"
        raise MailUnavailable(f"cannot reach {server}: {cause}") from None
