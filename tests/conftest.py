import os
import shutil

import catalogue_servers
import mail_server
import postgres_server
import pytest
from support import Clerk, Terminal

from stackroom import Library

IN_MEMORY, ROOM_NEEDED = "/dev/shm", 8 * 1024**3
# Every commit is synced, so on a disk the tests spend nearly half of their time waiting.
if os.access(IN_MEMORY, os.W_OK) and shutil.disk_usage(IN_MEMORY).free > ROOM_NEEDED:
    os.environ.setdefault("PYTEST_DEBUG_TEMPROOT", IN_MEMORY)


def pytest_addoption(parser):
    parser.addoption(
        "--postgres", action="store_true", help="run the tests that use `library` on PostgreSQL"
    )


def pytest_configure(config):
    config.addinivalue_line("markers", "lmdb: about a log in the folder; left out by --postgres")


def pytest_collection_modifyitems(config, items):
    if config.getoption("postgres"):
        kept = [
            x for x in items if "log_url" in x.fixturenames and not x.get_closest_marker("lmdb")
        ]
        config.hook.pytest_deselected(items=[item for item in items if item not in kept])
        items[:] = kept


@pytest.fixture(scope="session")
def server():
    if postgres_server.programs() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(postgres_server.ABSENT)
    with postgres_server.running(durable=False) as running:
        yield running


@pytest.fixture
def database(server):
    """The URL of an empty PostgreSQL database."""
    with server.database() as url:
        yield url


@pytest.fixture
def log_url(request):
    return request.getfixturevalue("database") if request.config.getoption("postgres") else None


@pytest.fixture
def library(tmp_path, log_url):
    with Library.create(tmp_path / "library", log=log_url) as library:
        yield library


@pytest.fixture
def clerk(library):
    return Clerk(library)


@pytest.fixture
def run(library):
    """The command line, on the same library."""
    return Terminal(library.path)


@pytest.fixture(scope="session")
def demo_path(tmp_path_factory):
    """The demonstration library. Copy it before changing it."""
    path = tmp_path_factory.mktemp("demo") / "library"
    Terminal(path)("demo")
    return path


@pytest.fixture
def smtp(monkeypatch):
    """A mail server on 127.0.0.1, which $STACKROOM_SMTP names. See `mail_server.Relay`."""
    with mail_server.Relay() as relay:
        monkeypatch.setenv("STACKROOM_SMTP", f"smtp://127.0.0.1:{relay.port}")
        yield relay


@pytest.fixture(autouse=True, scope="session")
def _no_real_mail_server():
    os.environ.pop("STACKROOM_SMTP", None)


@pytest.fixture(scope="session")
def zebra(tmp_path_factory):
    """The host, port and database of another library's catalogue."""
    with catalogue_servers.zebra(tmp_path_factory.mktemp("zebra")) as address:
        yield address
