"""A real SMTP server on 127.0.0.1, which keeps what it is sent and misbehaves when told to."""

import asyncio
import ipaddress
import ssl
import threading
from base64 import b64decode
from datetime import UTC, datetime, timedelta
from email import message_from_bytes, policy


class Relay:
    """`messages` holds what was delivered.

    `refusals` maps an address to the reply that it gets, such as "550 No such user". `on_data` is
    called when a message has been kept and not yet acknowledged; if it returns true, the
    connection is dropped. With `secret`, a client must sign in with that password or token.
    """

    def __init__(self, *, tls=None, starttls=None, secret=None, without=()):
        self.messages, self.refusals, self.on_data = [], {}, lambda message: False
        self.port, self.secret = 0, secret
        self._tls, self._starttls, self._without = tls, starttls, without
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)

    def __enter__(self):
        self._thread.start()
        self.start()
        return self

    def __exit__(self, *error):
        self.stop()
        self._wait_for(self._end_sessions())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def start(self):
        """After `stop`, it listens on the same port again."""
        listening = self._loop.create_server(self._session, "127.0.0.1", self.port, ssl=self._tls)
        self._server = self._wait_for(listening)
        self.port = self._server.sockets[0].getsockname()[1]

    def stop(self):
        async def close():
            self._server.close()

        self._wait_for(close())

    def recipients(self):
        return [message["To"].addresses[0].addr_spec for message in self.messages]

    def texts(self):
        return [each.get_body().get_content().replace("\r\n", "\n") for each in self.messages]

    def _wait_for(self, work):
        return asyncio.run_coroutine_threadsafe(work, self._loop).result()

    async def _end_sessions(self):
        sessions = asyncio.all_tasks() - {asyncio.current_task()}
        for each in sessions:
            each.cancel()
        await asyncio.gather(*sessions, return_exceptions=True)

    def _session(self):
        from aiosmtpd.smtp import SMTP

        return SMTP(
            self,
            hostname="mail.example.org",
            enable_SMTPUTF8=True,
            tls_context=self._starttls,
            authenticator=lambda *given: self._verdict(given[-1].password.decode()),
            auth_require_tls=False,
            auth_exclude_mechanism=self._without,
            loop=self._loop,
        )

    def _verdict(self, secret):
        from aiosmtpd.smtp import AuthResult

        return AuthResult(success=secret == self.secret, handled=False)

    async def auth_XOAUTH2(self, server, arguments):
        return self._verdict(b64decode(arguments[1]).decode().split("Bearer ")[1].rstrip("\1"))

    async def handle_MAIL(self, server, session, envelope, address, options):
        if self.secret and not session.authenticated:
            return "530 Authentication required"
        envelope.mail_from = address
        return "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.refusals:
            return f"{self.refusals[address]}: <{address}>"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        message = message_from_bytes(envelope.original_content, policy=policy.SMTPUTF8)
        message.envelope = envelope.rcpt_tos
        self.messages.append(message)
        if self.on_data(message):
            server.transport.abort()
        return "250 OK"


def certified(folder, address="127.0.0.1"):
    """A server's TLS context with a self-signed certificate, and that certificate as PEM."""
    from cryptography import x509
    from cryptography.hazmat.primitives import hashes
    from cryptography.hazmat.primitives import serialization as pem
    from cryptography.hazmat.primitives.asymmetric import ec

    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string("CN=Example mail")
    names = x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address(address))])
    draft = x509.CertificateBuilder(
        name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(1)
    )
    certificate = draft.add_extension(names, False).sign(key, hashes.SHA256())
    public = certificate.public_bytes(pem.Encoding.PEM)
    private = key.private_bytes(pem.Encoding.PEM, pem.PrivateFormat.PKCS8, pem.NoEncryption())
    (folder / "mail.pem").write_bytes(private + public)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(folder / "mail.pem")
    return context, public.decode()
