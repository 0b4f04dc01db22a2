import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl

import pytest
from mail_server import Relay, certified

from stackroom.formats.writing.pieces import Addressee
from stackroom.services.mail import account
from stackroom.services.mail.account import MailSettings
from stackroom.services.mail.errors import MailDeferred, MailInDoubt, MailRefused, MailUnavailable
from stackroom.services.mail.transport import Mail, send_now
from stackroom.services.settings import Settings

LIBRARY = Addressee("Example Library", None, "desk@example.org")


@pytest.fixture
def settings(tmp_path):
    return Settings(tmp_path)


def send(settings, name="Ada", email="ada@example.org", subject="Hello", text="Good day."):
    send_now(settings, LIBRARY, Mail(to=Addressee(name, None, email), subject=subject, text=text))


def save(settings, relay, **more):
    settings.write(MailSettings(on=True, host="127.0.0.1", port=relay.port, user="desk", **more))


def test_nothing_is_sent_until_mail_is_switched_on(settings):
    with pytest.raises(MailUnavailable, match="not switched on"):
        send(settings)


def test_text_stays_text_in_headers_and_body(settings, smtp):
    text = "One\n.\nMAIL FROM:<eve@example.org>\nÅngström " + "x" * 2000 + "\n"
    send(settings, "Ada\r\nBcc: eve@example.org", subject="Hi\nBcc: eve@example.org", text=text)
    (message,) = smtp.messages
    assert (message.envelope, message["Bcc"], smtp.texts()) == (["ada@example.org"], None, [text])
    assert message["From"] == "Example Library <desk@example.org>"
    assert message["Date"] and message["Message-ID"].endswith("@example.org>")


def test_each_way_of_failing_is_told_apart(settings, smtp):
    smtp.refusals = {"gone@example.org": "550 No such user", "full@example.org": "452 Full"}
    with pytest.raises(MailRefused, match=r"^the mail server refused the address \(code 550\)$"):
        send(settings, email="gone@example.org")
    with pytest.raises(MailDeferred):
        send(settings, email="full@example.org")
    with pytest.raises(MailRefused, match="usable"):
        send(settings, email="a@example.org>\r\nRCPT TO:<eve@example.org")
    smtp.on_data = lambda message: True
    with pytest.raises(MailInDoubt):
        send(settings)
    smtp.stop()
    with pytest.raises(MailUnavailable, match="cannot reach"):
        send(settings)


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ("554 5.7.1 Relay access denied", "want you to sign in"),
        ("550 5.7.54 Unable to relay recipient", "want you to sign in"),
        ("530 Authentication required", "want you to sign in"),
        ("550 User unknown in relay recipient table", "refused the address"),
    ],
)
def test_a_server_that_will_not_relay_does_not_blame_the_address(settings, smtp, reply, cause):
    smtp.refusals = {"ada@example.org": reply}
    with pytest.raises(MailRefused, match=cause):
        send(settings)


@pytest.mark.parametrize(("encryption", "without"), [("starttls", ()), ("tls", ("PLAIN",))])
def test_a_password_goes_only_to_a_trusted_server(settings, tmp_path, encryption, without):
    context, pem = certified(tmp_path)
    with Relay(**{encryption: context}, secret="pässword", without=without) as relay:
        settings.set_secret(account.PASSWORD, "pässword")
        save(settings, relay, encryption=encryption)
        with pytest.raises(MailUnavailable, match=r"is not trusted.*paste it"):
            send(settings)
        save(settings, relay, encryption=encryption, certificate=pem)
        send(settings)
        settings.set_secret(account.PASSWORD, "mistyped")
        with pytest.raises(MailUnavailable, match="did not accept the user name and password"):
            send(settings)
        assert relay.recipients() == ["ada@example.org"]


def test_a_certificate_for_another_name_and_a_server_without_tls_are_refused(settings, tmp_path):
    context, pem = certified(tmp_path, "127.0.0.2")
    for offered, cause in ((context, "mismatch"), (None, "does not offer that kind")):
        with Relay(starttls=offered) as relay, pytest.raises(MailUnavailable, match=cause):
            save(settings, relay, sign_in="none", certificate=pem)
            send(settings)


def test_the_variable_can_hold_a_password_that_no_message_repeats(settings, monkeypatch):
    with Relay(secret="a/b") as relay:
        url = f"smtp://desk:a%2Fb@127.0.0.1:{relay.port}?from=loans+x@example.org"
        monkeypatch.setenv("STACKROOM_SMTP", url)
        send(settings)
        assert relay.messages[0]["From"] == "Example Library <loans+x@example.org>"
        monkeypatch.setenv("STACKROOM_SMTP", f"smtp://desk:sesame/b@127.0.0.1:{relay.port}")
        with pytest.raises(MailUnavailable, match="must look like") as refusal:
            send(settings)
        assert "sesame" not in str(refusal.value)


class TokenService(BaseHTTPRequestHandler):
    """Each refresh token works once, and is exchanged for the next."""

    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        is_good = form["refresh_token"] == f"refresh-{self.server.used}"
        self.server.used += is_good
        grant = {"access_token": "access", "refresh_token": f"refresh-{self.server.used}"}
        self.send_response(200 if is_good else 400)
        self.end_headers()
        self.wfile.write(json.dumps(grant if is_good else {"error": "invalid_grant"}).encode())

    def log_message(self, *arguments):
        pass


def test_xoauth2_refreshes_its_token_and_keeps_the_new_refresh_token(settings):
    with HTTPServer(("127.0.0.1", 0), TokenService) as tokens, Relay(secret="access") as relay:
        tokens.used = 0
        threading.Thread(target=tokens.serve_forever, args=[0.01], daemon=True).start()
        url = f"http://127.0.0.1:{tokens.server_port}/token"
        save(settings, relay, encryption="none", sign_in="oauth", token_url=url, client_id="desk")
        settings.set_secret(account.REFRESH_TOKEN, "refresh-0")
        send(settings)
        send(settings)
        assert (len(relay.messages), settings.secret(account.REFRESH_TOKEN)) == (2, "refresh-2")
        settings.set_secret(account.REFRESH_TOKEN, "refresh-0")
        with pytest.raises(MailUnavailable, match="refresh token has expired"):
            send(settings)
        tokens.shutdown()


class ClientTokenService(TokenService):
    """Grants a token for the client's own secret, and quotes a wrong one back."""

    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        is_good = form == {
            "grant_type": "client_credentials",
            "client_id": "desk",
            "client_secret": "a+b&c=d",
            "scope": "mail",
        }
        refusal = {"error": "invalid_client", "error_description": form.get("client_secret")}
        self.send_response(200 if is_good else 401)
        self.end_headers()
        self.wfile.write(json.dumps({"access_token": "access"} if is_good else refusal).encode())


def test_xoauth2_works_by_the_client_secret_alone(settings):
    with (
        HTTPServer(("127.0.0.1", 0), ClientTokenService) as tokens,
        Relay(secret="access") as relay,
    ):
        threading.Thread(target=tokens.serve_forever, args=[0.01], daemon=True).start()
        client = {"token_url": f"http://127.0.0.1:{tokens.server_port}/", "client_id": "desk"}
        save(settings, relay, encryption="none", sign_in="oauth", scope="mail", **client)
        settings.set_secret(account.CLIENT_SECRET, "a+b&c=d")
        send(settings)
        settings.set_secret(account.CLIENT_SECRET, "mistyped")
        with pytest.raises(MailUnavailable, match="client secret is wrong") as refusal:
            send(settings)
        assert (len(relay.messages), "mistyped" in str(refusal.value)) == (1, False)
        tokens.shutdown()
