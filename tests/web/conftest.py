import shutil
import signal
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from html.parser import HTMLParser

import argon2
import pytest
from litestar.testing import TestClient

from stackroom import Library
from stackroom.services import accounts
from stackroom.web.app import create_app
from stackroom.web.hosts import Hosts
from stackroom.web.site import Site

PASSWORD = "correct horse"


class Page(HTMLParser):
    """An answer as a browser would see it: its words, its links and what its forms would send."""

    def __init__(self, response):
        super().__init__()
        self.response, self.status, self.html = response, response.status_code, response.text
        self.words, self.links, self.forms, self._form, self._open = [], [], [], None, None
        self._ticked = []
        self.feed(self.html)
        self.text = " ".join(" ".join(self.words).split())

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "a":
            self.links.append(given["href"])
        elif tag == "form":
            self._form = {}
            self.forms.append((given.get("method"), given.get("action"), self._form))
        elif tag in ("textarea", "select"):
            self._open = given["name"]
            self._form[self._open] = ""
        elif tag == "option" and self._open and "selected" in given:
            self._form[self._open] = given["value"]
        elif tag == "input" and "name" in given and given.get("type") != "file":
            is_sent = given.get("type") not in ("checkbox", "radio") or "checked" in given
            if is_sent:
                self._add(given["name"], given.get("value") or "", given.get("type") != "checkbox")
            if is_sent and given.get("type") == "checkbox":
                self._ticked.append((given["name"], given.get("value") or ""))

    def _add(self, name, value, may_repeat):
        """The rows of a list share a name, and their values are kept as a list."""
        if may_repeat and name in self._form:
            held = self._form[name]
            value = [*(held if isinstance(held, list) else [held]), value]
        self._form[name] = value

    def handle_endtag(self, tag):
        if tag in ("textarea", "select"):
            self._open = None

    def handle_data(self, data):
        self.words.append(data)
        if self._open and self.lasttag == "textarea":
            self._form[self._open] += data

    def form(self, action, **holding):
        return next(
            dict(fields)
            for method, to, fields in self.forms
            if (method, to) == ("post", action) and holding.items() <= fields.items()
        )

    def pairs(self, action):
        """As `form`, but with every ticked box of those that share a name."""
        fields = [
            (name, each)
            for name, value in self.form(action).items()
            for each in (value if isinstance(value, list) else [value])
        ]
        return [pair for pair in fields if pair not in self._ticked] + self._ticked


class Visitor:
    def __init__(self, client):
        self.client = client

    def get(self, path, **options):
        return Page(self.client.get(path, **options))

    def post(self, path, fields, **options):
        return Page(self.client.post(path, data=fields, **options))

    def send(self, address, /, files=None, **typed):
        """Open a page, type into the form that posts to its own path, and send it."""
        path = address.partition("?")[0]
        return self.post(path, self.get(address).form(path) | typed, files=files)

    def sign_in(self, name, password=PASSWORD):
        return self.send("/sign-in", name=name, password=password)


@pytest.fixture(autouse=True)
def quick_hashes(monkeypatch):
    monkeypatch.setattr(accounts, "_HASHER", argon2.PasswordHasher(1, 8, 1))


@pytest.fixture
def visitor_of():
    with ExitStack() as stack:

        def make(library, hosts=None, **options):
            app = create_app(Site(library, hosts or Hosts(), **options))
            return Visitor(stack.enter_context(TestClient(app, "http://127.0.0.1")))

        yield make


@pytest.fixture
def web(library, visitor_of):
    return visitor_of(library)


@pytest.fixture
def staff(library):
    """An account in each role, named after it."""
    kept = accounts.Accounts(library.path)
    for role in accounts.ROLES:
        kept.add(role, role, PASSWORD)
    return kept


@pytest.fixture
def stocked(clerk):
    clerk.enters("""
        AddPerson person=P1 name="Lovelace, Ada" location="Room 1"
        AddPerson person=P2 name="Émile Hopper"
        AddBook accession=1 title="Neutron Optics" author="Quail, Q" call_number=QC1 barcode=3901
        AddBook accession=2 title="Tables" reference=yes
        AddBook accession=3 title="Knots"
    """)


@pytest.fixture
def demo(demo_path, tmp_path):
    with Library(shutil.copytree(demo_path, tmp_path / "demo")) as library:
        yield library


@contextmanager
def _serving(library):
    for role in accounts.ROLES:
        accounts.Accounts(library.path).add(role, role, PASSWORD)
    line = [sys.executable, "-m", "stackroom", "-L", library.path, "serve", "--port=0"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen([*line, "--catalogue"], **pipes) as server:
        try:
            yield server.stdout.readline().split()[-1]
        finally:
            server.send_signal(signal.SIGINT)
        assert (server.communicate(timeout=30)[0], server.returncode) == ("", 0)


@pytest.fixture
def serving():
    """`with serving(library) as address` runs the real server, with an account in each role."""
    return _serving


@pytest.fixture
def visitor_with():
    """Makes a visitor of a client that the test has made itself."""
    return Visitor


@pytest.fixture(scope="module")
def browser():
    from librarian import chromium

    with chromium() as started:
        yield started
