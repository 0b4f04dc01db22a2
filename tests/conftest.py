import pytest
from support import Clerk, Terminal

from stackroom import Library


@pytest.fixture
def library(tmp_path):
    with Library.create(tmp_path / "library") as library:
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
