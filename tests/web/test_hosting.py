"""The desk behind a real nginx with TLS, set up exactly as docs/hosting.md prints it."""

import datetime
import ipaddress
import re
import ssl
import sys
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from local_servers import free_port, program, running
from openid_provider import CLIENT, provider
from playwright.sync_api import expect, sync_playwright

from stackroom.services.accounts import Accounts

MANUAL = (Path(__file__).parents[2] / "docs" / "hosting.md").read_text()
NAME = "library.example.org"


def make_certificate(folder):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.datetime.now(datetime.UTC)
    name, day = x509.Name.from_rfc4514_string("CN=Test"), datetime.timedelta(1)
    address = x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))])
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
    certificate = builder.add_extension(address, False).sign(key, hashes.SHA256())
    (folder / "fullchain.pem").write_bytes(certificate.public_bytes(Encoding.PEM))
    private = key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
    (folder / "privkey.pem").write_bytes(private)


def replaced(text, changes):
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, new)
    return text


@contextmanager
def hosted(library, folder, base):
    """Only ports and folders differ from the manual. Gives the address of the proxy."""
    inner, plain, secure = free_port(), free_port(), free_port()
    command = re.search("^ExecStart=/opt/stackroom/bin/stackroom (.*)", MANUAL, re.MULTILINE)[1]
    site = re.search("```nginx\n(.*?)```", MANUAL, re.DOTALL)[1]
    if base:
        command += " " + re.search("Add `(--base-path .*)` to `ExecStart`", MANUAL)[1]
        old, new = re.search("Change `(location /)` to `(.*?)`", MANUAL).groups()
        site = replaced(site, {old: new})
    command = replaced(
        command, {"8000": str(inner), "/var/lib/stackroom/library": str(library.path)}
    )
    changes = {
        ":8000": f":{inner}",
        "listen 80;": f"listen 127.0.0.1:{plain};",
        "listen 443": f"listen 127.0.0.1:{secure}",
        "/etc/ssl/stackroom": str(folder),
        "/var/log/nginx": str(folder),
    }
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        f"daemon off; pid nginx.pid; events {{}} "
        f"http {{ access_log access.log; {temporary} {replaced(site, changes)} }}"
    )
    make_certificate(folder)
    nginx = [program("nginx"), "-p", folder, "-c", "nginx.conf", "-e", "error.log"]
    with (
        running([sys.executable, "-m", "stackroom", *command.split()], inner),
        running(nginx, secure),
    ):
        moved = httpx.get(
            f"http://127.0.0.1:{plain}{base}/", headers={"host": NAME}, trust_env=False
        )
        assert moved.headers["location"] == f"https://{NAME}{base}/"
        yield f"https://127.0.0.1:{secure}"


def work_at_the_desk(page, site, issuer):
    page.goto(f"{site}/settings/sign-in")
    page.get_by_label("Name").fill("ada")
    page.get_by_label("Password").fill("correct horse")
    page.keyboard.press("Enter")
    for name, value in {"issuer": issuer, **CLIENT}.items():
        page.fill(f"[name={name}]", value)
    page.get_by_role("button", name="Save and switch on").click()
    expect(page.locator("#notices")).to_contain_text("switched on")
    page.fill("[name=email]", "ben@example.org")
    page.fill("[name=name]", "Ben")
    page.get_by_role("button", name="Add them").click()
    expect(page.locator("#notices")).to_contain_text("Ben may now sign in")
    page.get_by_role("button", name="Sign out").click()

    page.get_by_role("link", name="Sign in with Example University").click()
    page.get_by_label("Claims").fill('{"sub":"b","email":"ben@example.org","email_verified":true}')
    page.keyboard.press("Enter")
    expect(page.locator(".who")).to_contain_text("Ben")
    for address in page.locator(".places a").evaluate_all("links => links.map(a => a.href)"):
        page.goto(address)

    page.goto(f"{site}/lend")
    page.keyboard.type("P1\n3901\n")
    expect(page.locator("#notices")).to_contain_text("Neutron Optics")
    page.goto(f"{site}/do/place-hold")
    page.fill("[name=person]", "Hop")
    expect(page.get_by_role("option", name="Émile Hopper")).to_be_visible()


@pytest.mark.slow
@pytest.mark.parametrize("base", ["", "/library"])
def test_the_desk_works_behind_nginx(stocked, library, tmp_path, base):
    accounts = Accounts(library.path)
    accounts.add("ada", "admin", "correct horse")
    headers = {"host": NAME, "authorization": f"Bearer {accounts.add_token('ada')[1]}"}
    with (
        hosted(library, tmp_path, base) as origin,
        provider(f"{origin}{base}/sign-in/return") as issuer,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=program("chromium"))
        context = browser.new_context(ignore_https_errors=True)
        answers = []
        context.on("response", lambda answer: answers.append((answer.url, answer.status)))
        work_at_the_desk(context.new_page(), origin + base, issuer)
        ours = [(url, status) for url, status in answers if not url.startswith(issuer)]
        assert [x for x in ours if x[1] >= 400 or not x[0].startswith(f"{origin}{base}/")] == []
        (cookie,) = [each for each in context.cookies() if each["name"].startswith("stackroom")]
        assert (cookie["secure"], cookie["httpOnly"], cookie["path"]) == (True, True, base or "/")

        trust = ssl.create_default_context(cafile=tmp_path / "fullchain.pem")
        with httpx.Client(
            base_url=origin + base, headers=headers, verify=trust, trust_env=False
        ) as api:
            assert api.get("/health").json() == {"ok": True}
            assert [row["person"] for row in api.get("/api/reports/loans").json()["rows"]] == ["P1"]
            batch = b'{"commands": [{"type": "DischargeBook", "accession": "1"}]}'
            large = batch + b" " * 3_000_000  # By default nginx takes one megabyte.
            kind = {"content-type": "application/json"}
            assert api.post("/api/commands", content=large, headers=kind).json()["accepted"] == 1
    assert "P1" not in "".join(log.read_text() for log in tmp_path.glob("*.log"))
